import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { CONTROL_NAMES, type Controls } from '../core/controls';

const LOOPBACK_ORIGIN = /^https?:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/** Answers a POST of a JSON array of arguments with `{ result }` or `{ error }`. */
export async function serveCall(
  request: IncomingMessage,
  response: ServerResponse,
  call: (args: unknown[]) => unknown,
): Promise<void> {
  const reply = (status: number, body: object): void => {
    response.writeHead(status, {
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'Content-Type',
      'content-type': 'application/json',
    });
    response.end(JSON.stringify(body));
  };
  const { origin } = request.headers;
  // Any site open in the developer's browser can reach a loopback port.
  if (origin && !LOOPBACK_ORIGIN.test(origin)) {
    return reply(403, { error: 'Only pages on loopback may control the simulator' });
  }
  if (request.method === 'OPTIONS') return reply(200, {});
  if (request.method !== 'POST') return reply(405, { error: 'Controls take a POST' });

  try {
    const args = await json(request);
    if (!Array.isArray(args)) throw new Error('The body must be a JSON array of arguments');
    reply(200, { result: await call(args) });
  } catch (error) {
    reply(400, { error: error instanceof Error ? error.message : String(error) });
  }
}

export function callControl(controls: Controls, name: string, args: unknown[]): unknown {
  const control = CONTROL_NAMES.find((known) => known === name);
  if (!control) throw new Error(`There is no control named ${name}`);
  return Reflect.apply(controls[control], controls, args);
}
