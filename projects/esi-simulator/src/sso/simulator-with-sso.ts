import { startSimulator, type RunningSimulator, type ServerOptions } from '../node/server';
import { startSso, type RunningSso, type SsoOptions } from './start-sso';

export type SimulatorWithSso = RunningSimulator & { sso: RunningSso };

/** A simulator whose private routes want the tokens of a sign-on server. `close` ends both. */
export async function startSimulatorWithSso({
  sso: ssoOptions,
  gates = [],
  ...options
}: ServerOptions & { sso?: SsoOptions } = {}): Promise<SimulatorWithSso> {
  const sso = await startSso(ssoOptions);
  try {
    const simulator = await startSimulator({ ...options, gates: [sso.gate, ...gates] });
    const { close } = simulator;
    return Object.assign(simulator, {
      sso,
      close: async () => void (await Promise.all([close(), sso.close()])),
    });
  } catch (error) {
    await sso.close();
    throw error;
  }
}
