import rhea from 'rhea';
import { BODY_KB, QUEUES } from './manifest.js';
import { patiently, steadily } from './steady.js';

const REQUESTS_PER_SECOND = 4;
const RECONNECT_MS = 200;

const bodyOf = (id) => `${id} `.padEnd(BODY_KB * 1024, 'x');

/** Sends persistent requests to the responder, and takes its replies and the stream's orders. */
export class MqLoad {
  failed = 0;
  accepted = new Set();
  answered = new Set();
  orders = new Set();
  ids = new WeakMap();

  constructor({ STUB_MQ_AMQP_URL: url, STUB_MQ_USER: username, STUB_MQ_PASSWORD: password }) {
    const { hostname: host, port } = new URL(url);
    const options = { host, port, username, password, reconnect: RECONNECT_MS };
    this.connection = rhea.create_container().connect(options);
    this.connection.on('disconnected', () => this.failed++);
    this.sender = this.connection.open_sender(QUEUES.requests);
    this.sender.on('accepted', ({ delivery }) => this.accepted.add(this.ids.get(delivery)));
    this.sender.on('rejected', () => this.failed++);
    this.consume(QUEUES.replies, ({ correlation_id: id, body }) => {
      if (body === `Re: ${bodyOf(id)}`) this.answered.add(id);
    });
    this.consume(QUEUES.orders, (message) => this.orders.add(message.application_properties.Index));
  }

  /** Bodies that the queue manager has taken. */
  get stored() {
    return this.accepted.size + this.answered.size + this.orders.size;
  }

  consume(queue, take) {
    this.connection.open_receiver(queue).on('message', ({ message }) => take(message));
  }

  run(signal) {
    return steadily(REQUESTS_PER_SECOND, signal, (index) => {
      if (!this.sender.is_open() || !this.sender.sendable()) return;
      const id = `id-${index}`;
      const message = { message_id: id, reply_to: QUEUES.replies, durable: true, body: bodyOf(id) };
      this.ids.set(this.sender.send(message), id);
    });
  }

  async audit(place) {
    const { sent } = (await place.status('orders')).stats;
    const unanswered = () => [...this.accepted].filter((id) => !this.answered.has(id)).length;
    await patiently(() => unanswered() === 0 && this.orders.size >= sent);
    return {
      'Persistent requests, each with its reply': { acknowledged: this.accepted.size, lost: unanswered() },
      "The MQ stream's puts": { acknowledged: sent, lost: Math.max(0, sent - this.orders.size) },
    };
  }

  close() {
    this.connection.set_reconnect(false);
    this.connection.close();
  }
}
