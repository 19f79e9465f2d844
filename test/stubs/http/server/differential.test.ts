// The same bytes go to the quick path and to node:http alone, and must get the same answers.
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createListener, Front } from '../../../../src/stubs/http/server/front.js';
import { createHttp1Server } from '../../../../src/stubs/http/server/http1.js';
import { parseHead } from '../../../../src/stubs/http/server/parse.js';
import { headOf, replyOf } from '../../../../src/stubs/http/server/reply.js';
import { listen, open } from '../support.js';

const STATUSES = { '/none': 204, '/odd': 666 };

function echo({ method, target, path, headerPairs, body }, responder) {
  const head = headOf(STATUSES[path] ?? 200, path === '/bytes' ? [['X-Bytes', 'caf\xc3\xa9']] : []);
  const reply = replyOf(head, JSON.stringify([method, target, headerPairs, body.toString('latin1')]));
  if (path === '/later') setImmediate(() => responder.send(reply));
  else responder.send(reply);
}

const options = {
  handle: echo,
  maxBodyBytes: 1000,
  requestTimeoutMs: 60_000,
  onError(error) {
    throw error;
  },
};
const front = new Front(options);
const ours = createListener((socket) => front.accept(socket));
const reference = createHttp1Server(options);
const urls = [];

beforeAll(async () => {
  for (const server of [ours, reference]) urls.push(`http://127.0.0.1:${await listen(server)}`);
});

afterAll(() => {
  front.close();
  ours.close();
  reference.close();
});

const mostly = (usual, ...rare) => fc.oneof({ weight: 12, arbitrary: usual }, fc.constantFrom(...rare));
const bytes = (maxLength) =>
  fc.uint8Array({ maxLength }).map((array) => Buffer.from(array).toString('latin1'));
const printable = fc.string({ maxLength: 12 });

const usualHeader = fc
  .tuple(
    fc.constantFrom('Accept', 'x-a', 'X-A', 'Cookie', 'Content-Type', 'Content-Lengths', "a!#$%&'*+.^_`|~"),
    fc.constantFrom(':', ': ', ':\t '),
    fc.oneof(
      printable,
      fc.constantFrom('', 'caf\xc3\xa9', 'a\tb \t', '\xa0x\xa0', 'host: x', 'x'.repeat(600)),
    ),
  )
  .map((parts) => parts.join(''));

const request = (method, target, version, header, framing) =>
  fc
    .record({
      method,
      target,
      version,
      headers: fc.array(header, { maxLength: 4 }),
      framing,
      body: bytes(30),
    })
    .map(({ method, target, version, headers, framing, body }) => {
      const [lines, framed] = framing(body);
      return `${[`${method} ${target} ${version}`, ...headers, ...lines].join('\r\n')}\r\n\r\n${framed}`;
    });

const HOST = 'Host: test';
const usualMethod = fc.constantFrom('GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS');
const usualTarget = fc.oneof(
  fc.constantFrom('/', '/later', '/none', '/odd', '/bytes'),
  printable.map((text) => `/${text.replaceAll(' ', '+')}`),
);
const usualFraming = fc.constantFrom(
  () => [[HOST], ''],
  () => [['host:', 'Connection: Keep-Alive'], ''],
  (body) => [[HOST, `Content-Length: ${body.length}`], body],
  (body) => [[`content-length:0${body.length}`, HOST], body],
);
const chunked = (body) => `${body && `${body.length.toString(16)}\r\n${body}\r\n`}0\r\n\r\n`;

const ordinary = request(usualMethod, usualTarget, fc.constant('HTTP/1.1'), usualHeader, usualFraming);

const unusual = request(
  fc.oneof(usualMethod, fc.constantFrom('PROPFIND', 'PURGE', '\r\nGET')),
  fc.oneof(usualTarget, fc.constantFrom('http://test/a?b', '/caf%C3%A9')),
  fc.constant('HTTP/1.1'),
  fc.oneof(usualHeader, fc.constantFrom('Upgrade: h2c', 'Connection: keep-alive, TE', 'Host: twice')),
  fc.oneof(
    usualFraming,
    fc.constant((body) => [[HOST, 'Transfer-Encoding: chunked'], chunked(body)]),
  ),
);

const doubtful = request(
  mostly(usualMethod, 'get', 'GETS', '', 'G T', '\x16\x03\x01'),
  mostly(usualTarget, '', '*', 'a', '/a b', '/\x7f', '/\xe9', '/\t', `/${'a'.repeat(17_000)}`),
  mostly(fc.constant('HTTP/1.1'), 'HTTP/1.0', 'HTTP/1.2', 'http/1.1', 'HTTP/1.1 ', ''),
  mostly(
    usualHeader,
    'a b: c',
    'a : b',
    ': b',
    ' folded',
    'a',
    'a: \0',
    'a: b\nc: d',
    'a: b\rc',
    'Expect: x',
  ),
  fc.oneof(
    usualFraming,
    fc.constantFrom(
      () => [[], ''],
      () => [[HOST, 'Connection: close'], ''],
      (body) => [[HOST, `Content-Length: ${body.length + 1}`], body],
      (body) => [[HOST, `Content-Length: +${body.length}`], body],
      (body) => [[HOST, `Content-Length: ${body.length} `], body],
      (body) => [[HOST, `Content-Length: ${body.length}`, `Content-Length: ${body.length}`], body],
      (body) => [[HOST, 'Content-Length: 5', 'Transfer-Encoding: chunked'], chunked(body)],
      (body) => [[HOST, 'Transfer-Encoding: gzip'], body],
      (body) => [[HOST, `Content-Length: ${body.length}`, 'Expect: 100-continue'], body],
      () => [[HOST, 'Content-Length: 1001'], 'x'.repeat(1001)],
    ),
  ),
);

const damaged = fc
  .tuple(ordinary, fc.nat(), fc.nat(3), fc.oneof(bytes(2), fc.constantFrom('\r', '\n', ' ', ':')))
  .map(
    ([text, at, cut, inserted]) =>
      text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + cut),
  );

const cuts = fc.array(fc.nat(), { maxLength: 6 });

async function sendInPieces(socket, text, places) {
  const ends = [...places.map((place) => place % (text.length + 1)), text.length].sort((a, b) => a - b);
  for (const [index, end] of ends.entries()) {
    if (!socket.writable) return;
    socket.write(text.slice(ends[index - 1] ?? 0, end), 'latin1');
    await nextTurn();
    await nextTurn();
  }
}

async function answersOf(url, { text, places }) {
  const connection = await open(url);
  const { socket } = connection;
  await sendInPieces(socket, text, places);
  socket.end();
  const { received } = await connection.closed;
  return received.replace(/^Date: .*$/gm, 'Date: now');
}

test('ordinary requests are all taken by the quick path', () => {
  fc.assert(
    fc.property(ordinary, fc.nat(), (text, at) => {
      const sent = Buffer.from(text, 'latin1');
      const head = parseHead(sent, 0);
      expect(head.bytes + head.bodyBytes).toBe(sent.length);
      expect(parseHead(sent.subarray(0, at % head.bytes || 1), 0)).toBe('incomplete');
    }),
  );
});

test('pipelined requests, split anywhere, get the answers that node:http gives', async () => {
  const requests = fc.array(
    mostly(ordinary, undefined).chain((text) => (text ? fc.constant(text) : unusual)),
    {
      minLength: 1,
      maxLength: 6,
    },
  );
  await fc.assert(
    fc.asyncProperty(requests, cuts, async (texts, places) => {
      const [quick, node] = await Promise.all(
        urls.map((url) => answersOf(url, { text: texts.join(''), places })),
      );
      expect(quick).toBe(node);
      expect(quick.match(/Date: now/g)).toHaveLength(texts.length);
    }),
  );
});

const REFUSAL = /HTTP\/1\.1 4\d\d [\w ]+\r\nConnection: close\r\n\r\n$/;

/** Every place at which one of these requests can end. */
const possibleEnds = (text) =>
  [...text.matchAll(/\n\r?\n/g)].flatMap(({ index }) =>
    Array.from({ length: 45 }, (_, after) => index + after),
  );

// When node:http meets broken bytes, it drops the answers that it still owes for that read. So the reference
// is sent one request at a time, and a connection that we have handed to node:http may lack its last answers.
test('doubtful and damaged requests get the answers that node:http gives', async () => {
  const texts = fc.tuple(fc.array(ordinary, { maxLength: 1 }), fc.oneof(doubtful, damaged));
  await fc.assert(
    fc.asyncProperty(texts, cuts, async ([before, last], places) => {
      const text = before.join('') + last;
      const [quick, node] = await Promise.all([
        answersOf(urls[0], { text, places }),
        answersOf(urls[1], { text, places: possibleEnds(text).filter((end) => end < text.length) }),
      ]);
      const [refusal] = REFUSAL.exec(quick) ?? [];
      if (quick === node || !refusal) return void expect(quick).toBe(node);
      const answered = quick.slice(0, -refusal.length);
      expect(node.slice(0, answered.length)).toBe(answered);
      expect(answered.match(/Date: now/g)?.length ?? 0).toBeGreaterThanOrEqual(before.length);
      expect(node).toContain(REFUSAL.test(node) ? refusal : 'Connection: close');
    }),
    { numRuns: 300 },
  );
});
