import { bootstrapApplication } from '@angular/platform-browser';
import { App, appConfig } from './app';

void bootstrapApplication(App, appConfig)
  .then((app) => app.whenStable())
  .then(() => document.body.classList.add('stable'));
