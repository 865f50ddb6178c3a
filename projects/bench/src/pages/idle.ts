import { liveTimers } from './count-timers';
import 'zone.js';
import { HttpBackend, HttpHeaders, HttpResponse } from '@angular/common/http';
import { NgZone, afterEveryRender, provideZoneChangeDetection } from '@angular/core';
import { QueryClient, provideTanStackQuery } from '@tanstack/angular-query-experimental';
import { defer } from 'rxjs';
import { createApp } from './create-app';
import { expose } from './expose';
import { type Watch, createWatch } from './watchers';

const watchers: unknown[] = [];
let watch: Watch;
let zone: NgZone;
let baseUrl: string;
let expected: string;
let changeDetections = 0;

/** Repeats one answer of the simulator from memory: the network would drown the watchers' cost. */
async function replayingBackend(url: string): Promise<HttpBackend> {
  const response = await fetch(url);
  expected = await response.text();
  const headerText = JSON.stringify(Object.fromEntries(response.headers as Iterable<string[]>));
  return {
    handle: (request) =>
      defer(async () => {
        const headers = new HttpHeaders(JSON.parse(headerText));
        return new HttpResponse({ url: request.url, headers, body: JSON.parse(expected) });
      }),
  };
}

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

const api = {
  async prepare(contestant: string, url: string): Promise<void> {
    const injector = await createApp([
      // With zone.js, since only there can a timer start change detection.
      provideZoneChangeDetection({ eventCoalescing: true, runCoalescing: true }),
      provideTanStackQuery(new QueryClient()),
      { provide: HttpBackend, useValue: await replayingBackend(url) },
    ]);
    afterEveryRender(() => changeDetections++, { injector });
    baseUrl = url;
    zone = injector.get(NgZone);
    watch = createWatch(contestant, injector, true);
  },

  /** Resolves when every new watcher has shown the server's value. */
  async start(count: number, urls: number): Promise<void> {
    const shown: unknown[] = [];
    await new Promise<void>((resolve) => {
      const show = (value: unknown): unknown => shown.push(value) === count && resolve();
      zone.run(() => {
        for (let at = 0; at < count; at++) watchers.push(watch(`${baseUrl}?n=${at % urls}`, show));
      });
    });
    await pause(50);
    const right = shown.splice(0).filter((value) => JSON.stringify(value) === expected).length;
    if (right !== count) throw new Error(`${count} watchers showed ${right} right values`);
  },

  async idle(ms: number): Promise<{ timers: number; changeDetections: number }> {
    const before = changeDetections;
    if (!before) throw new Error('Change detection is not being counted');
    await pause(ms);
    return { timers: liveTimers.size, changeDetections: changeDetections - before };
  },
};

export type IdleApi = typeof api;
expose(api);
