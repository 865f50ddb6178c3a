export type { EtagEvent } from './etag-event';
export { etagEvents } from './etag-events';
