import { readFile } from 'node:fs/promises';
import { extname, join, posix } from 'node:path';
import { listenOnLoopback, type LoopbackServer } from '../../esi-simulator/src/node/loopback';

const CONTENT_TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};

/** Serves a built app. A path with no extension gets `index.html`, as its router expects. */
export function serveFolder(folder: string): Promise<LoopbackServer> {
  return listenOnLoopback(async (request, response) => {
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    // Normalising an absolute path drops any `..` that would leave the folder.
    const path = posix.normalize(decodeURIComponent(pathname).replaceAll('\\', '/'));
    const file = join(folder, extname(path) ? path : 'index.html');
    const content = await readFile(file).catch(() => undefined);
    response.writeHead(content ? 200 : 404, {
      'content-type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream',
      'cache-control': 'no-store',
    });
    response.end(content);
  });
}
