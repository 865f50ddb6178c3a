export { type EsiCallOptions, EsiClient } from './client/esi-client';
export type { EsiConfig } from './setup/esi-config';
export type { EsiBudget } from './limits/budget';
export { esiInterceptor } from './limits/esi-interceptor';
export type { EsiName, EsiNames } from './names/esi-names';
export { provideEsi } from './provide-esi';
export * from './sso';
