// One of the further processes of a stub with `workers: N`.
import { Socket } from 'node:net';
import { Follower } from './follower.js';
import type { ToFollower, ToPrimary } from './messages.js';

const REPORT_EVERY_MS = 250;

let follower: Follower | undefined;
/** The primary expects its answers in order. */
let syncing = Promise.resolve();

function tell(message: ToPrimary): void {
  if (process.connected) process.send?.(message);
}

process.on('message', (message: ToFollower, socket: unknown) => {
  if (message.type === 'setup') follower = new Follower(message.setup, tell);
  else if (message.type === 'sync') syncing = syncing.then(() => follower?.sync(message.serving));
  else if (message.type === 'reply') follower?.pass(message.ticket, message.reply);
  else if (socket instanceof Socket) follower?.front.accept(socket);
});
// It lives exactly as long as the primary, which still wants its last report when both are told to stop.
process.on('disconnect', () => process.exit(0));
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => undefined);

setInterval(() => follower?.report(), REPORT_EVERY_MS);
tell({ type: 'listening' });
