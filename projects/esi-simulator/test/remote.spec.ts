import { fixturesAvailable, spawnSimulator, type RemoteSimulator } from './remote';

describe('a simulator seen from the browser', () => {
  let sim: RemoteSimulator;
  const get = (path: string, headers = {}) => fetch(sim.url + path, { headers, cache: 'no-store' });

  beforeEach(async () => (sim = await spawnSimulator({ replay: fixturesAvailable })));
  afterEach(() => sim.close());

  it('exposes ETag but not Date, and revalidates after a preflight', async () => {
    const { headers } = await get('/wars');
    expect(headers.get('date')).toBeNull();
    expect((await get('/wars', { 'If-None-Match': headers.get('etag') })).status).toBe(304);
    expect((await sim.log()).map((entry) => entry.preflight)).toEqual([false, true, false]);
  });

  it('switches CORS modes', async () => {
    await sim.configure({ hideEtag: true, exposeDate: true, refuseIfNoneMatch: true });
    const { headers } = await get('/wars');
    expect(headers.get('etag')).toBeNull();
    expect(headers.get('date')).not.toBeNull();
    await expectAsync(get('/wars', { 'If-None-Match': '"a"' })).toBeRejected();
  });

  for (const connection of ['drop', 'cut'] as const) {
    it(`fails one request for one ${connection}, even on a reused socket`, async () => {
      const read = async () => (await get('/wars')).text();
      const body = await read();
      await sim.addFault({ connection, count: 1 });
      await expectAsync(read()).toBeRejected();
      expect(await read()).toBe(body);
    });
  }

  it('rejects a wrong control with its cause', async () => {
    await expectAsync(sim.change('/nowhere')).toBeRejectedWithError(/no GET route for \/nowhere/);
  });

  it('serves every recording', async () => {
    if (!fixturesAvailable) pending('ESI_FIXTURES is not set');
    const recordings = await sim.recordings();
    expect(recordings.length).toBe(22);
    for (const { path, headers } of recordings) {
      const response = await get(path);
      expect(await response.json()).toBeTruthy();
      expect(response.headers.get('etag')).toBe(headers['etag']!);
    }
  });
});
