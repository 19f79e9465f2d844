// Stock clients of an `mq` stub: rhea, and plain HTTP as IBM's documentation describes it.
import { once } from 'node:events';
import { request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import rhea from 'rhea';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../../support/stubs.js';

export function restClient({ restUrl, user, password, queueManager }, tls = {}) {
  async function call(method, path, { body, headers, auth = `${user}:${password}` } = {}) {
    const all = { 'ibm-mq-rest-csrf-token': '', 'content-type': 'text/plain;charset=utf-8', ...headers };
    const sent = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
    const send = restUrl.startsWith('https') ? secureRequest : plainRequest;
    const request = send(restUrl + path, { ...tls, method, auth, headers: sent });
    const [response] = await once(request.end(body && Buffer.from(body)), 'response');
    const answer = await text(response);
    const isJson = response.headers['content-type']?.includes('json');
    return {
      status: response.statusCode,
      headers: response.headers,
      body: isJson ? JSON.parse(answer) : answer,
    };
  }
  const path = (queue, version = 3) =>
    `/v${version}/messaging/qmgr/${queueManager}/queue/${encodeURIComponent(queue)}`;
  return {
    call,
    path,
    put: (queue, body, headers, version) =>
      call('POST', `${path(queue, version)}/message`, { body, headers }),
    get: (queue, query = '', version) => call('DELETE', `${path(queue, version)}/message?${query}`),
    mqsc: (command) =>
      call('POST', `/v2/admin/action/qmgr/${queueManager}/mqsc`, { body: JSON.stringify(command) }),
    /** Takes every message, and gives the bodies. */
    async drain(queue) {
      const bodies = [];
      for (let got = await this.get(queue); got.status === 200; got = await this.get(queue))
        bodies.push(got.body);
      return bodies;
    },
  };
}

/** Resolves on one event, and rejects with the peer's error on any of the others. */
function either(emitter, success, ...failures) {
  return new Promise((resolve, reject) => {
    emitter.once(success, resolve);
    for (const failure of failures)
      emitter.on(failure, (context) => reject(context.error ?? emitter.error ?? new Error(failure)));
  });
}

/** A connection that is closed when the test ends. */
export async function amqpClient({ amqpUrl, user, password }, options = {}) {
  const { hostname, port, protocol } = new URL(amqpUrl);
  const transport = protocol === 'amqps:' ? { transport: 'tls', servername: 'localhost' } : {};
  const connection = rhea
    .create_container()
    .connect({ host: hostname, port, username: user, password, reconnect: false, ...transport, ...options });
  onTestFinished(() => void connection.socket.destroy());
  await either(connection, 'connection_open', 'connection_error', 'disconnected', 'protocol_error');

  async function opened(link, role, terminus) {
    const refused = new Promise((_, reject) => link.on(`${role}_error`, () => reject(link.error)));
    await Promise.race([refused, once(link, `${role}_open`).then(() => link[terminus] ?? refused)]);
    return link;
  }

  return {
    connection,
    /** Gives a function that sends, and resolves to "accepted" or to the error of a rejection. */
    async sender(address, settings) {
      const link = await opened(
        connection.open_sender({ target: { address }, ...settings }),
        'sender',
        'target',
      );
      const waiting = new Map();
      link.on('settled', ({ delivery }) =>
        waiting.get(delivery.id)(delivery.remote_state.error ?? 'accepted'),
      );
      return (...message) => new Promise((resolve) => waiting.set(link.send(...message).id, resolve));
    },
    async receiver(source, settings) {
      const link = connection.open_receiver({ source, ...settings });
      const received = [];
      link.on('message', (context) => received.push(context));
      await opened(link, 'receiver', 'source');
      async function take(count = 1) {
        await eventually(() => expect(received.length).toBeGreaterThanOrEqual(count));
        return received.splice(0, count);
      }
      return {
        link,
        received,
        take,
        bodies: async (count) => (await take(count)).map(({ message }) => message.body),
      };
    },
  };
}
