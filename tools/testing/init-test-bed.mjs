import { NgModule, provideZoneChangeDetection } from '@angular/core';
import { getTestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';

const providers = 'Zone' in globalThis ? [provideZoneChangeDetection()] : [];
const ChangeDetectionModule = NgModule({ providers })(class {});

getTestBed().initTestEnvironment(
  [BrowserTestingModule, ChangeDetectionModule],
  platformBrowserTesting(),
  { errorOnUnknownElements: true, errorOnUnknownProperties: true },
);
