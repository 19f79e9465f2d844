import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { messageOf } from '../../../base/errors.js';
import type { Progress } from '../../../base/progress.js';
import { type Driver, type Machine, type Order, UncertainOrderError } from '../driver.js';
import { Api, ApiError } from './api.js';
import { droplet, machineOf, OUR_TAG, tagsFor, ticketTag } from './droplet.js';

const BUSY_PATIENCE_MS = 5 * 60_000;
const BUSY_RETRY_MS = 2000;

const anything = { answer: z.unknown() };
const one = z.object({ droplet });
const page = z.object({
  droplets: z.array(droplet),
  links: z.object({ pages: z.object({ next: z.string().optional() }).optional() }).optional(),
});

const hasStatus = (error: unknown, status: number) => error instanceof ApiError && error.status === status;

function unlessGone(error: unknown): undefined {
  if (!hasStatus(error, 404)) throw error;
}

class DigitalOcean implements Driver {
  readonly name = 'digitalocean';
  readonly defaults = { size: 's-2vcpu-4gb', region: 'nyc3', image: 'ubuntu-24-04-x64' };

  constructor(
    private readonly api: Api,
    private readonly progress: Progress,
  ) {}

  async create(order: Order, signal: AbortSignal): Promise<Machine> {
    const { name, size, region, image } = order;
    const body = {
      name,
      size,
      region,
      image: /^\d+$/.test(image) ? Number(image) : image,
      ssh_keys: [await this.registerKey(order, signal)],
      tags: tagsFor(order),
      user_data: order.cloudConfig,
    };
    const created = await this.api
      .call('POST', '/droplets', { answer: one, body, once: true, signal })
      .catch((error) => {
        throw error instanceof ApiError && error.isUncertain ? new UncertainOrderError(error.message) : error;
      });
    return machineOf({ ...created.droplet, tags: body.tags }) as Machine;
  }

  async find(id: string, signal: AbortSignal): Promise<Machine | undefined> {
    const found = await this.api.call('GET', `/droplets/${id}`, { answer: one, signal }).catch(unlessGone);
    return found && machineOf(found.droplet);
  }

  async list(signal?: AbortSignal): Promise<Machine[]> {
    const machines: Machine[] = [];
    // Pages are counted rather than followed, so that the token goes to no address that an answer names.
    for (let number = 1; ; number++) {
      const path = `/droplets?tag_name=${OUR_TAG}&per_page=200&page=${number}`;
      const { droplets, links } = await this.api.call('GET', path, { answer: page, signal });
      machines.push(...droplets.flatMap((found) => machineOf(found) ?? []));
      if (!links?.pages?.next || droplets.length === 0) return machines;
    }
  }

  async destroy({ id, name, ticket }: Machine): Promise<void> {
    for (const deadline = Date.now() + BUSY_PATIENCE_MS; ; await sleep(BUSY_RETRY_MS)) {
      try {
        await this.api.call('DELETE', `/droplets/${id}`, anything).catch(unlessGone);
        break;
      } catch (error) {
        // A droplet that is still being made cannot be deleted yet.
        if (!hasStatus(error, 422) || Date.now() > deadline) throw error;
        this.progress.working(`Waiting until DigitalOcean lets ${name} be destroyed`);
      }
    }
    await this.api
      .call('DELETE', `/tags/${ticketTag(ticket)}`, anything)
      .catch(unlessGone)
      .catch((error) => this.progress.note(`The unused tag ${ticketTag(ticket)} stays. ${messageOf(error)}`));
  }

  /** A droplet with no key of the account gets a root password by mail. Gives the key's fingerprint. */
  private async registerKey({ loginKey, owner }: Order, signal: AbortSignal): Promise<string> {
    const body = { name: `stubctl ${owner}`, public_key: loginKey };
    await this.api.call('POST', '/account/keys', { ...anything, body, signal }).catch((error) => {
      const isKnown = hasStatus(error, 422) && /already/i.test(messageOf(error));
      if (!isKnown) throw error;
    });
    const digest = createHash('md5')
      .update(loginKey.split(' ')[1] ?? '', 'base64')
      .digest('hex');
    return digest.replace(/..(?!$)/g, '$&:');
  }
}

export function digitalOcean(progress: Progress): Driver {
  return new DigitalOcean(new Api(progress), progress);
}
