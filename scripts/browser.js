import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { need } from './need.js';

/** Headless, and with none of its own traffic to the network. */
export function launchChromium() {
  const executablePath = join(need('chromium'), 'chromium');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
