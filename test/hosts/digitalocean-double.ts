// A double of DigitalOcean's API, after its OpenAPI description: the calls that stubctl makes, and their refusals.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';

const TOKEN = 'dop_v1_test';
const SIZES = ['s-2vcpu-4gb', 's-4vcpu-8gb'];

const notFound = [404, { id: 'not_found', message: 'The resource you requested could not be found.' }];
const unprocessable = (message) => [422, { id: 'unprocessable_entity', message }];
export const busy = unprocessable('Droplet already has a pending event.');
export const broken = [500, { id: 'server_error', message: 'Unexpected server-side error' }];
export const limited = [
  429,
  { id: 'too_many_requests', message: 'API Rate limit exceeded.' },
  { 'retry-after': '1' },
];

class Account {
  droplets = [];
  keys = new Map();
  tags = new Set();
  orders = [];
  /** Whether droplets get past "new". */
  boots = true;
  faults = [];
  lastId = 1000;

  /** The next request that starts so is answered by `answer(carryOut)`. No answer cuts the connection. */
  next(start, answer) {
    this.faults.push({ start, answer });
  }

  add({ name, tags = [], size = SIZES[0], region = 'nyc3' }) {
    const droplet = {
      id: ++this.lastId,
      name,
      status: 'new',
      created_at: new Date().toISOString(),
      size_slug: size,
      size: { slug: size, price_hourly: 0.03571 },
      region: { slug: region },
      networks: { v4: [], v6: [] },
      tags,
    };
    this.droplets.push(droplet);
    for (const tag of tags) this.tags.add(tag);
    return droplet;
  }

  addKey({ name, public_key }) {
    if (!name || !/^(ssh|ecdsa)-\S+ \S+/.test(public_key)) return unprocessable('Key invalid type');
    const fingerprint = createHash('md5')
      .update(public_key.split(' ')[1], 'base64')
      .digest('hex')
      .match(/../g)
      .join(':');
    if (this.keys.has(fingerprint)) return unprocessable('SSH Key is already in use on your account');
    this.keys.set(fingerprint, public_key);
    return [201, { ssh_key: { id: ++this.lastId, fingerprint, name, public_key } }];
  }

  create(order) {
    if (!order.name || !order.region || !order.image) return unprocessable('A required field is missing.');
    if (!SIZES.includes(order.size))
      return unprocessable('You specified an invalid size for Droplet creation.');
    if (!order.ssh_keys.every((key) => this.keys.has(key))) return unprocessable('Invalid key identifiers.');
    if (!order.tags.every((tag) => /^[\w:-]{1,255}$/.test(tag))) return unprocessable('Invalid tag.');
    if (order.user_data.length > 65_536) return unprocessable('User data is too large.');
    this.orders.push(order);
    return [202, { droplet: this.add(order), links: { actions: [] } }];
  }

  list(url) {
    const query = Object.fromEntries(url.searchParams);
    const [page, size] = [Number(query.page ?? 1), Math.min(200, Number(query.per_page ?? 20))];
    const all = this.droplets.filter(({ tags }) => !query.tag_name || tags.includes(query.tag_name));
    url.searchParams.set('page', page + 1);
    const links = page * size < all.length ? { pages: { next: url.href } } : {};
    return [200, { droplets: all.slice((page - 1) * size, page * size), links, meta: { total: all.length } }];
  }

  /** A droplet is active before it has an address, and its private address comes first. */
  show(droplet) {
    const shown = structuredClone(droplet);
    if (droplet.status === 'active') {
      droplet.networks.v4 = [
        { ip_address: '127.0.0.2', type: 'private' },
        { ip_address: '127.0.0.1', type: 'public' },
      ];
    }
    if (this.boots) droplet.status = 'active';
    return [200, { droplet: shown }];
  }

  route(method, url, body) {
    const call = `${method} ${url.pathname}`;
    const last = url.pathname.split('/').at(-1);
    if (call === 'POST /v2/account/keys') return this.addKey(body);
    if (call === 'POST /v2/droplets') return this.create(body);
    if (call === 'GET /v2/droplets') return this.list(url);
    if (call === `DELETE /v2/tags/${last}`) return this.tags.delete(last) ? [204] : notFound;
    const droplet = this.droplets.find(({ id }) => url.pathname === `/v2/droplets/${id}`);
    if (!droplet) return notFound;
    if (method === 'GET') return this.show(droplet);
    this.droplets = this.droplets.filter((other) => other !== droplet);
    return [204];
  }

  answer({ method, url, headers }, body) {
    const line = `${method} ${url}`;
    if (headers.authorization !== `Bearer ${TOKEN}`)
      return [401, { id: 'unauthorized', message: 'Unable to authenticate you.' }];
    const carryOut = () =>
      this.route(method, new URL(url, `http://${headers.host}`), body && JSON.parse(body));
    const index = this.faults.findIndex(({ start }) => line.startsWith(start));
    return index < 0 ? carryOut() : this.faults.splice(index, 1)[0].answer(carryOut);
  }
}

/** Serves an empty account on loopback for one test, and points the variables at it. */
export async function useDigitalOcean() {
  const account = new Account();
  const server = createServer(async (request, response) => {
    const [status, body, headers] = (await account.answer(request, await text(request))) ?? [];
    if (!status) response.destroy();
    else
      response
        .writeHead(status, { 'content-type': 'application/json', ...headers })
        .end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  vi.stubEnv('DIGITALOCEAN_API_URL', `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv('DIGITALOCEAN_TOKEN', TOKEN);
  return account;
}
