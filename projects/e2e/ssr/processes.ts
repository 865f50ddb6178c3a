import { createClient } from '@keyv/redis';
import { type ChildProcess, execFile, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findOnPath } from '../../../tools/testing/browsers';
import { angularCli } from '../../../tools/workspace';
import { listenOnLoopback } from '../../esi-simulator/src/node/loopback';

const appFolder = fileURLToPath(new URL('app', import.meta.url));
const children: ChildProcess[] = [];

export const redisServer = findOnPath(['redis-server']);

/** Builds the app against the built library. Its prerendered route reads `apiUrl`. */
export async function buildApp(apiUrl: string) {
  const env = { ...process.env, API_URL: apiUrl };
  await promisify(execFile)(process.execPath, [angularCli, 'build'], { cwd: appFolder, env });
}

/** One render server, in a process of its own. `output` is what it has logged. */
export async function startRenderServer(env: Record<string, string>) {
  const child = fork(join(appFolder, 'dist/server/server.mjs'), {
    env,
    execArgv: [],
    silent: true,
  });
  children.push(child);
  const server = { url: '', output: '' };
  for (const stream of [child.stdout!, child.stderr!]) {
    stream.on('data', (text) => (server.output += text));
  }
  const exit = once(child, 'exit').then(() => Promise.reject(new Error(server.output)));
  const [port] = await Promise.race([once(child, 'message'), exit]);
  server.url = `http://127.0.0.1:${port}`;
  return server;
}

/** A Redis on a free port of 127.0.0.1, which writes nothing to disk. */
export async function startRedis() {
  const probe = await listenOnLoopback(async () => undefined);
  const { port } = new URL(probe.url);
  await probe.close();
  const child = spawn(redisServer!, ['--bind', '127.0.0.1', '--port', port, '--save', '']);
  children.push(child);
  for await (const line of createInterface(child.stdout)) {
    if (!/ready to accept connections/i.test(line)) continue;
    const url = `redis://127.0.0.1:${port}`;
    return { url, dump: () => dump(url), stop: () => stop(child) };
  }
  throw new Error('redis-server did not start');
}

export function stopProcesses() {
  return Promise.all(children.splice(0).map(stop));
}

/** Every key and value, as one text. */
async function dump(url: string) {
  const client = await createClient({ url }).connect();
  const keys = await client.keys('*');
  const values = await client.mGet(keys);
  await client.close();
  return [...keys, ...values].join('\n');
}

async function stop(child: ChildProcess) {
  if (child.exitCode === null && child.signalCode === null && child.kill())
    await once(child, 'exit');
}
