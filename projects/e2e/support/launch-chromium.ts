import { chromium, type Browser } from 'playwright-core';
import { findChromium, quietChromiumFlags } from '../../../tools/testing/browsers';

export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: quietChromiumFlags });
}
