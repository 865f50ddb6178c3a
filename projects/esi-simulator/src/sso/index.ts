export { PILOTS, type Pilot } from './pilots';
export { startSimulatorWithSso, type SimulatorWithSso } from './simulator-with-sso';
export type { SsoSettings } from './sso-settings';
export { CLIENT_ID } from './provider';
export { startSso, type RunningSso, type SsoOptions } from './start-sso';
