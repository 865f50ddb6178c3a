export { type DevtoolsOptions, provideEtagDevtools } from './provide-etag-devtools';
