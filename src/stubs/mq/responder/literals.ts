import type { Destination } from '../transports/transport.js';

const JMS_URI = /^queue:\/\/([^/]*)\/([^?]*)/;

export const isTemplate = (text: string) => text.includes('{{');

/** Undefined for text that is not pairs of hex digits. Blanks may stand anywhere. */
export function bytesOfHex(text: string): Buffer | undefined {
  const digits = text.replace(/\s/g, '');
  return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits) ? Buffer.from(digits, 'hex') : undefined;
}

/** `Q`, `Q@QM`, or as JMS prints one: `queue://QM/Q?targetClient=1`. Undefined for blank text. */
export function destinationOf(text: string): Destination | undefined {
  const name = text.trim();
  const [, manager, path] = JMS_URI.exec(name) ?? [];
  const [queue, queueManager] = path === undefined ? name.split('@') : [path, manager];
  return queue ? { queue, queueManager: queueManager || undefined } : undefined;
}
