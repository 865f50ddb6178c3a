import { signal } from '@angular/core';
import { etagResource } from 'ngx-etag-fetcher';
import { scriptedApp } from '../support/scripted-server';
import { UserAuth } from '../support/test-auth';

async function resourceApp(options: object = {}) {
  const app = await scriptedApp();
  const url = signal<string | undefined>('/a');
  const resource = app.run(() => etagResource<number>(url, options));
  const advance = (time: number) => (app.ref.tick(), app.clock.advance(time));
  const read = () => [resource.status(), resource.value()];
  return { ...app, url, resource, advance, read };
}

describe('etagResource', () => {
  it('goes through the statuses of httpResource, and keeps its value in a failure', async () => {
    const { resource, advance, read, state } = await resourceApp();
    expect([...read(), resource.isLoading(), resource.hasValue()]).toEqual([
      'loading',
      undefined,
      true,
      false,
    ]);
    await advance(100);
    expect(read()).toEqual(['resolved', 1]);
    state.failure = { status: 404 };
    expect(resource.reload()).toBeTrue();
    await advance(1);
    expect(read()).toEqual(['reloading', 1]);
    await advance(100);
    expect([...read(), resource.error()!.status, resource.isStale()]).toEqual([
      'error',
      1,
      404,
      true,
    ]);
  });

  it("never shows the last request's value for the next", async () => {
    const { url, advance, read, state, sent } = await resourceApp();
    await advance(100);
    state.value = 2;
    url.set('/b');
    expect(read()).toEqual(['loading', undefined]);
    await advance(100);
    expect(read()).toEqual(['resolved', 2]);
    url.set('/a');
    expect(read()).toEqual(['resolved', 1]);
    await advance(100);
    expect(sent.length).toBe(2);
  });

  it('is idle, at its default value, without a request or once destroyed', async () => {
    const { url, advance, read, resource, page } = await resourceApp({ defaultValue: 0 });
    await advance(100);
    url.set(undefined);
    await advance(100);
    expect([...read(), resource.reload(), page.timers]).toEqual(['idle', 0, false, 0]);
    url.set('/a');
    await advance(100);
    resource.destroy();
    expect([...read(), page.timers]).toEqual(['idle', 0, 0]);
  });

  it('becomes empty when the user changes', async () => {
    const auth = new UserAuth('ann');
    const { advance, read } = await resourceApp({ auth });
    await advance(100);
    auth.signIn('bob');
    expect(read()).toEqual(['loading', undefined]);
  });

  it('needs an injection context or an injector', async () => {
    const { injector } = await scriptedApp();
    expect(() => etagResource(() => '/a')).toThrowError(/etagResource/);
    expect(etagResource(() => undefined, { injector }).status()).toBe('idle');
  });
});
