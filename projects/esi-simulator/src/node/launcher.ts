import { callControl, serveCall } from './control-route';
import { listenOnLoopback, type LoopbackServer } from './loopback';
import { startSimulator, type RunningSimulator, type ServerOptions } from './server';

/**
 * Lets a page start simulators: `POST /spawn`, then `POST /<id>/<control>` and `POST /<id>/close`.
 * Controls come here so that they get through when hung requests fill a simulator's connections.
 */
export async function startLauncher(): Promise<LoopbackServer> {
  const running = new Map<string, RunningSimulator>();
  const usedUrls = new Set<string>();

  async function spawn(options: ServerOptions): Promise<{ id: string; url: string }> {
    const simulator = await startSimulator({ ...options, port: 0 });
    // On an origin used before, the browser would still have responses and preflights cached.
    if (usedUrls.has(simulator.url)) return spawn(options).finally(() => simulator.close());
    const id = String(usedUrls.add(simulator.url).size);
    running.set(id, simulator);
    return { id, url: simulator.url };
  }

  function call(path: string, args: unknown[]): unknown {
    if (path === '/spawn') return spawn(args[0] as ServerOptions);
    const [, id = '', name = ''] = path.split('/');
    const simulator = running.get(id);
    if (name === 'close') {
      running.delete(id);
      return simulator?.close();
    }
    if (!simulator) throw new Error('This simulator has been closed');
    return callControl(simulator, name, args);
  }

  const server = await listenOnLoopback((request, response) =>
    serveCall(request, response, (args) => call(request.url ?? '', args)),
  );
  return {
    url: server.url,
    async close() {
      await Promise.all([server, ...running.values()].map((each) => each.close()));
    },
  };
}
