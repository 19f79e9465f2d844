// A test double for a queue manager, which answers the calls that libmqm.c hands on as IBM documents them.
import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

const [WAIT, SYNCPOINT, NEW_MSG_ID, MATCH_MSG_ID, MATCH_CORREL_ID] = [1, 2, 64, 1, 2];
const [REQUEST, DATAGRAM, UNLIMITED] = [1, 8, -1];
const NO_ID = Buffer.alloc(24);
const TEXT =
  /^(Format|ReplyToQ(Mgr)?|UserIdentifier|PutApplName|\w+Name|SSL\w+|Cert\w+|Key\w+|UserId|Password)$/;
const BLANK = {
  ...{ Report: 0, MsgType: DATAGRAM, Expiry: UNLIMITED, Encoding: 546, CodedCharSetId: 0, Priority: -1 },
  ...{ Persistence: 2, Format: 'MQSTR', MsgId: NO_ID, CorrelId: NO_ID, ReplyToQ: '', ReplyToQMgr: '' },
  ...{ UserIdentifier: 'app', PutApplName: '', Data: Buffer.alloc(0) },
};

const failed = (Reason) => ({ CompCode: 2, Reason });

function readCall(line) {
  const [verb, ...words] = line.split(' ');
  const fields = words.map((word) => {
    const [name, value] = word.split('=');
    if (value[0] !== 'x') return [name, Number(value)];
    const bytes = Buffer.from(value.slice(1), 'hex');
    return [name, TEXT.test(name) ? bytes.toString().replace(/[ \0]+$/, '') : bytes];
  });
  return { verb, fields: Object.fromEntries(fields) };
}

function writeAnswer(fields) {
  const words = Object.entries({ CompCode: 0, Reason: 0, ...fields }).map(([name, value]) => {
    if (typeof value === 'number') return ` ${name}=${value}`;
    return ` ${name}=x${Buffer.from(typeof value === 'string' ? value.padEnd(48) : value).toString('hex')}`;
  });
  return `${words.join('')}\n`;
}

/** One connection, which has one unit of work. */
class Conversation {
  opened = [];
  got = [];
  put = [];

  constructor(manager, socket) {
    Object.assign(this, { manager, socket });
  }

  MQCONNX(call) {
    const { name, user, password, channel, cipherSpec = '' } = this.manager.settings;
    this.manager.connects.push(call);
    if (this.manager.sockets.size > (this.manager.settings.maxConnections ?? Infinity)) return failed(2537);
    if (call.ChannelName !== channel) return failed(2540);
    if (call.SSLCipherSpec !== cipherSpec) return failed(2393);
    if (call.QMgrName !== name) return failed(2058);
    return call.UserId === user && call.Password === password ? {} : failed(2035);
  }

  MQOPEN({ ObjectName }) {
    return this.manager.queues.has(ObjectName) ? { Hobj: this.opened.push(ObjectName) } : failed(2085);
  }

  async MQGET(call) {
    const queue = this.opened[call.Hobj - 1];
    const matches = (message, option, id) =>
      !(call.MatchOptions & option) || call[id].equals(NO_ID) || call[id].equals(message[id]);
    const wanted = (m) => matches(m, MATCH_MSG_ID, 'MsgId') && matches(m, MATCH_CORREL_ID, 'CorrelId');
    const deadline = Date.now() + (call.Options & WAIT ? call.WaitInterval : 0);
    const waiting = this.manager.queues.get(queue);
    while (!waiting.some(wanted) && Date.now() < deadline) await this.manager.arrival(deadline - Date.now());
    const message = waiting.find(wanted);
    if (!message) this.manager.timeOuts++;
    if (!message || this.socket.destroyed) return failed(2033);
    const answer = { ...message, DataLength: message.Data.length };
    if (message.Data.length > call.BufferLength) {
      return { ...answer, Data: message.Data.subarray(0, call.BufferLength), CompCode: 1, Reason: 2080 };
    }
    waiting.splice(waiting.indexOf(message), 1);
    if (call.Options & SYNCPOINT) this.got.push({ queue, message });
    return answer;
  }

  MQPUT1({ ObjectName, ObjectQMgrName, Options, ...fields }) {
    const { name, remotes = [], full = [], temporary = [] } = this.manager.settings;
    const remote = ObjectQMgrName !== '' && ObjectQMgrName !== name;
    // A message for another queue manager waits on the transmission queue of that name.
    const queue = remote ? ObjectQMgrName : ObjectName;
    if (remote && !remotes.includes(queue)) return failed(2087);
    if (!this.manager.queues.has(queue)) return failed(2085);
    if (full.includes(queue)) return failed(2053);
    if (temporary.includes(queue) && fields.Persistence === 1) return failed(2048);
    if (fields.MsgType === REQUEST && !fields.ReplyToQ) return failed(2027);
    if (fields.Expiry === 0) return failed(2013);
    const message = this.manager.complete({ ...fields, ...(Options & NEW_MSG_ID && { MsgId: NO_ID }) });
    if (remote) message.RemoteQName = ObjectName;
    if (Options & SYNCPOINT) this.put.push({ queue, message });
    else this.manager.store(queue, message);
    return { MsgId: message.MsgId };
  }

  MQCMIT() {
    const unit = { got: this.got.splice(0), put: this.put.splice(0) };
    this.manager.units.push(unit);
    for (const { queue, message } of unit.put) this.manager.store(queue, message);
    return {};
  }

  MQBACK() {
    this.put = [];
    for (const { queue, message } of this.got.splice(0)) {
      this.manager.store(queue, { ...message, BackoutCount: message.BackoutCount + 1 }, 'unshift');
    }
    return {};
  }

  /** An orderly end commits. Only a broken connection backs out. */
  MQDISC() {
    return this.MQCMIT();
  }
}

export class QueueManagerDouble {
  /** Every MQCONNX, and every committed unit of work. */
  connects = [];
  units = [];
  timeOuts = 0;
  sockets = new Set();
  events = new EventEmitter().setMaxListeners(0);
  server = createServer({ noDelay: true }, (socket) => this.serve(socket));

  constructor(settings) {
    this.settings = {
      name: 'QM1',
      channel: 'DEV.APP.SVRCONN',
      user: 'app',
      password: 'double-test',
      ...settings,
    };
    this.queues = new Map([...settings.queues, ...(settings.remotes ?? [])].map((name) => [name, []]));
  }

  /** The keys of an mq stub that stands for it. */
  get mq() {
    const { name: queueManager, channel, user, password } = this.settings;
    return {
      engine: 'external',
      connectionName: `127.0.0.1(${this.port})`,
      queueManager,
      channel,
      user,
      password,
    };
  }

  async listen() {
    await once(this.server.listen(this.port ?? 0, '127.0.0.1'), 'listening');
    this.port = this.server.address().port;
    return this;
  }

  async close() {
    const closed = once(this.server.close(), 'close');
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }

  /** Puts a message as an application would, by the fields of its descriptor and `Data`. */
  put(queue, fields) {
    const message = this.complete({ ...BLANK, ...fields, Data: Buffer.from(fields.Data ?? '') });
    this.store(queue, { ...message, BackoutCount: fields.BackoutCount ?? 0 });
    return message;
  }

  /** Waits for a message, and takes it. */
  async take(queue) {
    while (this.queues.get(queue).length === 0) await this.arrival(1000);
    return this.queues.get(queue).shift();
  }

  complete(fields) {
    return {
      ...fields,
      MsgId: fields.MsgId.equals(NO_ID) ? randomBytes(24) : fields.MsgId,
      ReplyToQMgr: fields.ReplyToQMgr || this.settings.name,
      CodedCharSetId: fields.CodedCharSetId || 819,
      Priority: Math.max(0, fields.Priority),
      Persistence: fields.Persistence % 2,
      BackoutCount: 0,
    };
  }

  store(queue, message, end = 'push') {
    this.queues.get(queue)[end](message);
    this.events.emit('arrival');
  }

  arrival(timeoutMs) {
    return new Promise((resolve) => {
      const done = () => resolve([clearTimeout(timer), this.events.off('arrival', done)]);
      const timer = setTimeout(done, timeoutMs);
      this.events.on('arrival', done);
    });
  }

  serve(socket) {
    const conversation = new Conversation(this, socket);
    this.sockets.add(socket);
    socket.on('close', () => [this.sockets.delete(socket), conversation.MQBACK()]);
    createInterface(socket)
      .on('error', () => socket.destroy())
      .on('line', async (line) => {
        const { verb, fields } = readCall(line);
        socket.write(writeAnswer(await conversation[verb](fields)));
      });
  }
}
