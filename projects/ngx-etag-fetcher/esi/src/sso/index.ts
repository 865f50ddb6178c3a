export { type EveSsoConfig, provideEveSso } from './provide-eve-sso';
