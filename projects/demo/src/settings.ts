export interface Settings {
  /** Absent for the real ESI and its sign-on. */
  simulator?: { esiUrl: string; ssoUrl: string };
  /** Whom ESI's operators can write to. */
  contact: string;
  /** Without one, nobody can sign in. */
  clientId?: string;
}

/** A build-time constant, which `npm start` defines. */
declare const DEMO_SETTINGS: Settings;

export const settings = DEMO_SETTINGS;
export const esiUrl = settings.simulator?.esiUrl ?? 'https://esi.evetech.net';
