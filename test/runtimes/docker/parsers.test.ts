import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { frames } from '../../../src/runtimes/docker/engine/frames.js';
import { PullTally } from '../../../src/runtimes/docker/images/pull.js';
import { parseReference } from '../../../src/runtimes/docker/images/reference.js';
import { LogLines } from '../../../src/runtimes/docker/logs.js';
import { explainNetworkFailure } from '../../../src/runtimes/docker/network.js';
import { bindingFailure } from '../../../src/runtimes/docker/ports.js';
import { newestSlot, slotFile } from '../../../src/runtimes/docker/spec/slots.js';

const piecesOf = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

describe('multiplexed output', () => {
  it('gives the same frames however it is cut', async () => {
    const frame = fc.record(
      { source: fc.constantFrom(1, 2), bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)) },
      { noNullPrototype: true },
    );
    const wire = ({ source, bytes }) =>
      Buffer.concat([Buffer.from([source, 0, 0, 0, 0, 0, 0, bytes.length]), bytes]);
    await fc.assert(
      fc.asyncProperty(fc.array(frame), fc.integer({ min: 1, max: 40 }), async (sent, size) => {
        const received = [];
        for await (const one of frames(piecesOf(Buffer.concat(sent.map(wire)), size))) received.push(one);
        expect(received).toEqual(sent);
      }),
    );
  });

  it('joins a line from messages that split its characters', () => {
    const line = fc.string({ unit: 'grapheme' }).filter((text) => !/[\r\n]/.test(text));
    fc.assert(
      fc.property(fc.array(line), fc.integer({ min: 1, max: 9 }), (written, size) => {
        const lines = new LogLines();
        const messages = written.flatMap((text) => piecesOf(Buffer.from(`${text}\n`), size));
        const stamped = messages.map((bytes) =>
          Buffer.concat([Buffer.from('2026-01-01T00:00:00.5Z '), bytes]),
        );
        expect(stamped.flatMap((bytes) => lines.add({ source: 1, bytes }))).toEqual(written);
      }),
    );
  });

  it('resumes a nanosecond after the last message, and keeps an unfinished line', () => {
    const lines = new LogLines();
    lines.add({ source: 2, bytes: Buffer.from('1970-01-01T01:00:09.999999999+01:00 half') });
    expect([lines.since, lines.rest()]).toEqual(['10.000000000', ['half']]);
  });
});

it('splits any image reference into registry, repository and version', () => {
  const word = fc.stringMatching(/^[a-z0-9]{1,8}$/);
  const registry = fc.constantFrom('', 'localhost', 'icr.io', 'lab:5000', '10.0.0.1:5000');
  const digest = fc.constantFrom('', `sha256:${'a'.repeat(64)}`);
  fc.assert(
    fc.property(
      registry,
      fc.array(word, { minLength: 1 }),
      fc.option(word),
      digest,
      (host, path, tag, sum) => {
        const repository = [host, ...path].filter(Boolean).join('/');
        expect(parseReference(repository + (tag ? `:${tag}` : '') + (sum && `@${sum}`))).toEqual({
          registry: host || 'docker.io',
          repository,
          version: sum || tag || 'latest',
        });
      },
    ),
  );
});

it('sums the progress of a pull', () => {
  const tally = new PullTally();
  tally.add({ id: 'latest', status: 'Pulling from library/node' });
  tally.add({ id: 'a', status: 'Already exists', progressDetail: {} });
  tally.add({ id: 'b', status: 'Downloading', progressDetail: { current: 2048 } });
  tally.add({ id: 'b', status: 'Extracting', progressDetail: { current: 1 } });
  expect(String(tally)).toBe('1 of 2 layers, 2 KiB');
});

it('reads the last whole record, wherever a write was cut', () => {
  const fileOf = (sequence) =>
    slotFile({ sequence, record: { format: 1, owner: `owner ${sequence}`, stubs: {} } });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1000 }), fc.nat(), (sequence, cut) => {
      const [old, next] = [fileOf(sequence), fileOf(sequence + 1)];
      const spoilt = next.text.slice(0, cut % next.text.length);
      expect(next.name).not.toBe(old.name);
      expect(newestSlot([old.text, next.text], 'here').record.owner).toBe(`owner ${sequence + 1}`);
      expect(newestSlot([spoilt, old.text], 'here').record.owner).toBe(`owner ${sequence}`);
      expect(newestSlot([spoilt], 'here')).toBeUndefined();
    }),
  );
});

describe("the engine's words", () => {
  it('give the port of the host that is taken', () => {
    const wordings = (at) => [
      `on endpoint stubctl.a.b (0f3): Bind for ${at} failed: port is already allocated`,
      `Error starting userland proxy: listen tcp4 ${at}: bind: address already in use`,
      `failed to bind host port for ${at}:172.17.0.2:80/tcp: address already in use`,
      `Ports are not available: exposing port TCP ${at} -> 0.0.0.0:0`,
    ];
    fc.assert(
      fc.property(
        fc.oneof(fc.ipV4(), fc.constantFrom('[::]', '[::1]', '::')),
        fc.integer({ min: 1, max: 65_535 }),
        (address, port) => {
          for (const reason of wordings(`${address}:${port}`))
            expect(bindingFailure(reason)).toEqual({ busy: true, address, port });
        },
      ),
    );
    expect(bindingFailure('dial tcp 10.0.0.1:443: timeout')).toBeUndefined();
  });

  it.each([
    'could not find an available, non-overlapping IPv4 address pool among the defaults to assign to the network',
    'all predefined address pools have been fully subnetted',
  ])('become advice: %s', (reason) => {
    expect(explainNetworkFailure(reason, undefined)).toMatch(
      /^Docker has no address range left .* "stubctl host gc"/,
    );
  });
});
