import { mergeApplicationConfig } from '@angular/core';
import { type BootstrapContext, bootstrapApplication } from '@angular/platform-browser';
import { RenderMode, provideServerRendering, withRoutes } from '@angular/ssr';
import { provideEtagFetcher, withTransferState } from 'ngx-etag-fetcher';
import { withPersistence } from 'ngx-etag-fetcher/storage';
import { App, appConfig } from './app';
import { redisStore } from './redis-store';

const { REDIS_URL, INCLUDE_SIGNED_IN } = process.env;

const config = mergeApplicationConfig(appConfig, {
  providers: [
    provideServerRendering(
      withRoutes([
        { path: 'prerendered', renderMode: RenderMode.Prerender },
        { path: '**', renderMode: RenderMode.Server },
      ]),
    ),
    provideEtagFetcher(
      withTransferState({ includeSignedIn: !!INCLUDE_SIGNED_IN }),
      ...(REDIS_URL ? [withPersistence(redisStore(REDIS_URL), { timeout: 3000 })] : []),
    ),
  ],
});

export default (context: BootstrapContext) => bootstrapApplication(App, config, context);
