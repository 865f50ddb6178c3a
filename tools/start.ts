import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { fixturesFolder } from '../projects/esi-simulator/src/node/fixtures';
import { listenOnLoopback } from '../projects/esi-simulator/src/node/loopback';
import { moveMarketsGently, startDemoSimulator } from './demo-simulator';
import { angularCli, workspaceRoot } from './workspace';

const USUAL_PORT = 4200;

const { contact, clientId } = readArguments();
const { simulator, settings } = contact
  ? { simulator: undefined, settings: { contact, clientId } }
  : await startDemoSimulator({ replay: !!fixturesFolder });
if (simulator) moveMarketsGently(simulator);
const demo = new URL(await freeAddress(Number(process.env['PORT'] ?? USUAL_PORT)));

const devServer = spawn(
  process.execPath,
  [
    angularCli,
    'serve',
    'demo',
    `--host=${demo.hostname}`,
    `--port=${demo.port}`,
    `--define=DEMO_SETTINGS=${JSON.stringify(settings)}`,
  ],
  { cwd: workspaceRoot, stdio: ['ignore', 'inherit', 'inherit'] },
);
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => devServer.kill(signal));
}
devServer.on('exit', (code) => process.exit(code ?? 0));

while (!(await answers(demo))) await sleep(250);
console.log(
  simulator
    ? `Simulator: ${simulator.url} (${fixturesFolder ? 'recorded and ' : ''}seeded data)`
    : 'No simulator: the demo talks to the real ESI.',
);
console.log(`Demo: ${demo.href}`);

function readArguments(): { contact?: string; clientId?: string } {
  try {
    const options = { 'real-esi': { type: 'string' }, 'client-id': { type: 'string' } } as const;
    const { 'real-esi': contact, 'client-id': clientId } = parseArgs({ options }).values;
    if (contact === undefined && clientId) throw new Error('--client-id needs --real-esi');
    if (contact !== undefined && !/^[!-~][ -~]*$/.test(contact)) {
      throw new Error('--real-esi takes a contact in printable ASCII, such as an e-mail address');
    }
    return { contact, clientId };
  } catch (error) {
    console.error((error as Error).message);
    console.error('Usage: npm start [-- --real-esi=<your contact> [--client-id=<id>]]');
    process.exit(1);
  }
}

async function freeAddress(preferredPort: number): Promise<string> {
  const listen = (port?: number): ReturnType<typeof listenOnLoopback> =>
    listenOnLoopback(async (_, response) => void response.end(), port);
  const placeholder = await listen(preferredPort).catch(() => listen());
  await placeholder.close();
  return placeholder.url;
}

function answers(url: URL): Promise<boolean> {
  return fetch(url, { method: 'HEAD' }).then(
    () => true,
    () => false,
  );
}
