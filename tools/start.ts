import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fixturesFolder } from '../projects/esi-simulator/src/node/fixtures';
import { listenOnLoopback } from '../projects/esi-simulator/src/node/loopback';
import { startSimulator } from '../projects/esi-simulator/src/node/server';
import { angularCli, workspaceRoot } from './workspace';

const USUAL_PORT = 4200;
// ESI's own windows last up to an hour, which would leave nothing to see.
const WINDOW_SECONDS = 10;

const simulator = await startSimulator({ replay: !!fixturesFolder, windowSeconds: WINDOW_SECONDS });
const demo = new URL(await freeAddress(Number(process.env['PORT'] ?? USUAL_PORT)));

const devServer = spawn(
  process.execPath,
  [
    angularCli,
    'serve',
    'demo',
    `--host=${demo.hostname}`,
    `--port=${demo.port}`,
    `--define=ESI_URL=${JSON.stringify(simulator.url)}`,
    ...process.argv.slice(2),
  ],
  { cwd: workspaceRoot, stdio: ['ignore', 'inherit', 'inherit'] },
);
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.on(signal, () => devServer.kill(signal));
}
devServer.on('exit', (code) => process.exit(code ?? 0));

while (!(await answers(demo))) await sleep(250);
console.log(`Simulator: ${simulator.url} (${fixturesFolder ? 'recorded and ' : ''}seeded data)`);
console.log(`Demo: ${demo.href}`);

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
