import { type EtagRequest, type GetOptions, provideEtagFetcher } from 'ngx-etag-fetcher';
import { record } from '../support/record';
import { documentApp } from '../writes/document-server';

async function setUp(headers: Record<string, string>, defaults = {}) {
  const providers = [provideEtagFetcher(defaults)];
  const app = await documentApp({ '/a': 1, '/b': 2, '/search': 3 }, { providers });
  app.server.headers = headers;
  const sourceOf = async (request: string | EtagRequest, options?: GetOptions<unknown>) => {
    const read = record(app.client.get(request, options));
    await app.settle();
    return read.last.source;
  };
  return { ...app, sourceOf };
}

const MINUTE = { 'cache-control': 'max-age=60' };

describe('read options', () => {
  it('revalidates a response that names no lifetime', async () => {
    const { sourceOf, server } = await setUp({});
    expect([await sourceOf('/a'), await sourceOf('/a')]).toEqual(['network', 'network']);
    expect(server.requests[1].headers['if-none-match']).toBe('"1"');
  });

  for (const place of ['request', 'app']) {
    const split = (options: object) => (place === 'app' ? [options, {}] : [{}, options]);

    it(`gives it the ${place}'s lifetime`, async () => {
      const [defaults, options] = split({ lifetime: 5000 });
      const { sourceOf, clock } = await setUp({}, defaults);
      await sourceOf('/a', options);
      await clock.advance(4800);
      expect(await sourceOf('/a', options)).toBe('memory');
      await clock.advance(100);
      expect(await sourceOf('/a', options)).toBe('network');
    });

    it(`keeps what the ${place} calls immutable until it is invalidated`, async () => {
      const [defaults, options] = split({ immutable: true });
      const { sourceOf, clock, client } = await setUp(MINUTE, defaults);
      await sourceOf('/a', options);
      await clock.advance(365 * 86_400_000);
      expect(await sourceOf('/a', options)).toBe('memory');
      client.invalidate('/a');
      expect(await sourceOf('/a', options)).toBe('network');
    });

    it(`keeps nothing where the ${place} switches memory off`, async () => {
      const [defaults, options] = split({ memory: false });
      const { sourceOf } = await setUp(MINUTE, defaults);
      await sourceOf('/a', options);
      expect(await sourceOf('/a', { ...options, strategy: 'fast' })).toBe('network');
    });
  }

  it("lets the server's no-cache outrank a lifetime", async () => {
    const { sourceOf } = await setUp({ 'cache-control': 'no-cache' }, { lifetime: 5000 });
    expect([await sourceOf('/a'), await sourceOf('/a')]).toEqual(['network', 'network']);
  });

  it('does not replay a no-store response to a second subscription', async () => {
    const { client, server, settle } = await setUp({ 'cache-control': 'no-store' });
    const read$ = client.get('/a', { strategy: 'fast' });
    record(read$);
    await settle();
    server.set('/a', 5);
    const again = record(read$);
    await settle();
    expect(again.values.map(({ value }) => value)).toEqual([5]);
  });

  it('makes one entry of requests with one key', async () => {
    const { sourceOf } = await setUp(MINUTE);
    await sourceOf('/a?nonce=1', { key: 'a' });
    expect(await sourceOf('/a?nonce=2', { key: 'a' })).toBe('memory');
    expect(await sourceOf('/a?nonce=1')).toBe('network');
  });

  it('caches a read sent as POST by its body or its key, and sends it no validator', async () => {
    const { sourceOf, server } = await setUp(MINUTE);
    const search = (text: string) => ({ url: '/search', method: 'post', body: { text } });
    await sourceOf(search('x'));
    expect(await sourceOf(search('x'))).toBe('memory');
    expect(await sourceOf(search('y'))).toBe('network');
    await sourceOf(search('y'), { key: 'k' });
    expect(await sourceOf(search('z'), { key: 'k' })).toBe('memory');
    await sourceOf(search('x'), { strategy: 'web' });
    expect(server.requests.filter(({ headers }) => headers['if-none-match'])).toEqual([]);
  });

  it('keeps named caches apart, and converts for each caller', async () => {
    const { sourceOf, client } = await setUp(MINUTE);
    await sourceOf('/b', { cache: 'one' });
    expect(await sourceOf('/b', { cache: 'two' })).toBe('network');
    const convert = (raw: number) => raw * 10;
    expect(record(client.get('/b', { cache: 'one', convert })).last.value).toBe(20);
  });
});
