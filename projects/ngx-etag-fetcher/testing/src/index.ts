export { FakeClock } from './fake-clock';
export { FakeEtagServer, type FakeRouteOptions } from './fake-etag-server';
export type { FakeReply, FakeRequest } from './messages';
export { provideEtagTesting } from './provide-etag-testing';
