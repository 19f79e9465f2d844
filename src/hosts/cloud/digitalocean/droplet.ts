import { z } from 'zod';
import { StubctlError } from '../../../base/errors.js';
import type { Machine, Order } from '../driver.js';

export const OUR_TAG = 'stubctl';
const FORMAT = 1;

export const droplet = z.object({
  id: z.number(),
  name: z.string(),
  status: z.string(),
  created_at: z.string(),
  size_slug: z.string(),
  size: z.object({ price_hourly: z.number().optional() }).optional(),
  region: z.object({ slug: z.string() }),
  networks: z.object({ v4: z.array(z.object({ ip_address: z.string(), type: z.string() })).optional() }),
  tags: z.array(z.string()),
});

/** A tag takes only letters, digits, colons, dashes and underscores, and its letter case is not kept apart. */
export function encodeTag(text: string): string {
  return text.replace(/[^a-z\d-]+/g, (run) => Buffer.from(run).toString('hex').replace(/../g, '_$&'));
}

export function decodeTag(tag: string): string {
  return tag.replace(/(_[\da-f]{2})+/g, (run) => Buffer.from(run.replaceAll('_', ''), 'hex').toString());
}

export const ticketTag = (ticket: string) => `${OUR_TAG}:ticket:${ticket}`;

export function tagsFor({ owner, ticket }: Order): string[] {
  return [OUR_TAG, `${OUR_TAG}:format:${FORMAT}`, `${OUR_TAG}:owner:${encodeTag(owner)}`, ticketTag(ticket)];
}

/** Undefined for a droplet that stubctl did not make, even if someone tagged it "stubctl". */
export function machineOf(found: z.infer<typeof droplet>): Machine | undefined {
  const tagged = (key: string) =>
    found.tags.find((tag) => tag.startsWith(`${OUR_TAG}:${key}:`))?.split(':')[2];
  if (Number(tagged('format')) > FORMAT) {
    throw new StubctlError(`A newer stubctl made the droplet "${found.name}". Upgrade this one.`);
  }
  const ticket = tagged('ticket');
  if (!ticket) return undefined;
  return {
    id: String(found.id),
    name: found.name,
    owner: decodeTag(tagged('owner') ?? ''),
    ticket,
    state: found.status === 'new' ? 'starting' : found.status === 'active' ? 'running' : 'off',
    address: found.networks.v4?.find(({ type }) => type === 'public')?.ip_address,
    size: found.size_slug,
    region: found.region.slug,
    createdAt: found.created_at,
    dollarsPerHour: found.size?.price_hourly,
  };
}
