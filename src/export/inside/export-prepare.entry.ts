// Runs as root before the others. On the host their files are private to a user who is not theirs.
import { chmodSync, chownSync, copyFileSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Delivery, GIVEN } from './orders.js';

function deliver({ from, to, mode, uid = 0 }: Delivery): void {
  // A container that already runs must never see half a file.
  const draft = from === undefined ? to : `${to}.draft`;
  mkdirSync(from === undefined ? to : dirname(to), { recursive: true });
  if (from !== undefined) copyFileSync(join(GIVEN.folder, from), draft);
  chownSync(draft, uid, 0);
  chmodSync(draft, mode);
  if (draft !== to) renameSync(draft, to);
}

const deliveries: Delivery[] = JSON.parse(readFileSync(join(GIVEN.folder, GIVEN.list), 'utf8'));
for (const delivery of deliveries) deliver(delivery);
