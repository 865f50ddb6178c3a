import {
  AngularNodeAppEngine,
  createNodeRequestHandler,
  isMainModule,
  writeResponseToNodeResponse,
} from '@angular/ssr/node';
import express from 'express';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

const angular = new AngularNodeAppEngine();
const app = express();

app.use(
  '/app',
  express.static(join(import.meta.dirname, '../browser'), { index: false, redirect: false }),
);
app.use(async (request, response, next) => {
  const page = await angular.handle(request);
  if (page) await writeResponseToNodeResponse(page, response);
  else next();
});

if (isMainModule(import.meta.url)) {
  const server = app.listen(0, '127.0.0.1', () =>
    process.send!((server.address() as AddressInfo).port),
  );
  process.on('disconnect', () => process.exit());
}

export const reqHandler = createNodeRequestHandler(app);
