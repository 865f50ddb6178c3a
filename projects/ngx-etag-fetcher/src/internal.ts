// What the other entry points need of the engine. As in Angular, a leading ɵ means "not public".
export type { InternalOptions as ɵInternalOptions } from './client/create-fetcher';
export { resourceOf as ɵresourceOf } from './client/etag-resource';
export type { CachedResponse as ɵCachedResponse, Content as ɵContent } from './engine/content';
export type { Engine as ɵEngine } from './engine/engine';
export type { Feed as ɵFeed } from './engine/feed';
export type { Load as ɵLoad } from './engine/load';
export type { Exchange as ɵExchange, Plugin as ɵPlugin } from './engine/plugin';
export { REQUEST_TASK as ɵREQUEST_TASK } from './engine/send';
export { identityOf as ɵidentityOf } from './engine/session';
export { ENVIRONMENT as ɵENVIRONMENT } from './engine/setup';
export { audienceOf as ɵaudienceOf } from './engine/sharing';
export type { TabBus as ɵTabBus } from './engine/tab-bus';
export { REQUEST_AUTH as ɵREQUEST_AUTH } from './engine/target';
export type { Task as ɵTask } from './engine/task';
export { backoff as ɵbackoff, readRetryAfter as ɵreadRetryAfter } from './headers/backoff';
export type { Environment as ɵEnvironment } from './platform/environment';
export {
  currentZone as ɵcurrentZone,
  outsideAngular as ɵoutsideAngular,
  runInZone as ɵrunInZone,
} from './platform/zone';
export { digest as ɵdigest } from './model/digest';
export { resolveUrl as ɵresolveUrl } from './platform/page-url';
export { contextWith as ɵcontextWith } from './model/context-with';
export { BEFORE_REPEAT as ɵBEFORE_REPEAT } from './model/before-repeat';
