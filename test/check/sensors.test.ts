import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Inbox } from '../../src/check/runner/inbox.js';
import { failures, freePort, passes, withSensors } from './support.js';

const messages = async (...args) =>
  (await failures(...args)).map((text) => text.split('\n')[0].replace(/^\S+ /, ''));

describe('http', () => {
  test('answers, picks the call that fits what the steps extracted, and gives its values to later cases', async () => {
    const suite = `
      testcases:
      - name: pay
        sensors:
        - type: http
          port: {{.port}}
          method: post
          path: /paid
          response: { status: 201, headers: { X-Id: 7 }, body: { ok: true } }
          assertions: [result.bodyjson.order ShouldEqual {{.order}}]
          vars: { source: { from: result.query.source } }
        - { type: http, port: {{.port}}, path: /fraud, avoid: true, timeout: 10ms }
        steps:
        - script: echo 1
          vars: { order: { from: result.systemout } }
        - type: http
          range: 3
          method: POST
          url: http://127.0.0.1:{{.port}}/paid?source=s{{.index}}
          body: '{"order": {{.index}}}'
          assertions: [result.statuscode ShouldEqual 201, result.bodyjson.ok ShouldBeTrue, result.headers.X-Id ShouldEqual 7]
        - { type: http, url: "http://127.0.0.1:{{.port}}/other", assertions: [result.statuscode ShouldEqual 404] }
      - sensors: [{ type: http, port: {{.port}}, avoid: true, timeout: 0 }]
        steps: [{ assertions: [pay.source ShouldEqual s1] }]`;
    await passes(suite, { variables: { port: await freePort() } });
  });

  test('fails when nothing comes, when the wrong thing does, and when what it avoids does', async () => {
    const port = await freePort();
    const sensor = { type: 'http', port, timeout: '20ms' };
    const sensors = [
      { ...sensor, path: '/never' },
      { ...sensor, assertions: ['result.method ShouldEqual PUT'] },
      { ...sensor, avoid: true },
      { ...sensor, avoid: true, assertions: ['result.method ShouldEqual PUT'] },
      { ...sensor, avoid: true, path: '/never', assertions: ['result.metod ShouldEqual PUT'] },
    ];
    expect(await messages(withSensors(sensors, { type: 'http', url: `http://127.0.0.1:${port}` }))).toEqual([
      'Nothing came within 20ms.',
      '1 came within 20ms, but none as expected. The last:',
      'result.method is not as expected.',
      'Something came that this sensor is there to avoid.',
      'The variable "result.metod" is not defined.',
    ]);
  });

  test('no step runs if a sensor cannot be armed', async () => {
    const port = await freePort();
    const suite = withSensors(
      [
        { type: 'tcp', port },
        { type: 'http', port, avoid: true },
      ],
      { script: 'exit 1' },
    );
    expect(await messages(suite)).toEqual([`Port ${port} is in use. Free it, or choose another.`]);
  });
});

test('tcp, as a step and as a sensor', async () => {
  const [lines, whole] = [await freePort(), await freePort()];
  const suite = withSensors(
    [
      {
        type: 'tcp',
        port: lines,
        until: '\n',
        reply: 'ok\n',
        assertions: ['result.bodyjson.n ShouldEqual 2'],
      },
      {
        type: 'tcp',
        port: whole,
        encoding: 'hex',
        reply: 'ff00',
        assertions: ['result.body ShouldEqual 00fe'],
      },
    ],
    { type: 'tcp', port: lines, body: '{"n":1}\n{"n":2}\n', until: 'ok\nok\n', wait: 30 },
    {
      type: 'tcp',
      port: whole,
      encoding: 'base64',
      body: 'AP4=',
      wait: 30,
      assertions: ['result.body ShouldEqual /wA='],
    },
    { type: 'tcp', port: lines, body: 'no end', until: '\n', wait: '20ms' },
    { type: 'tcp', port: whole, encoding: 'hex', body: 'xyz' },
  );
  expect(await failures(suite)).toEqual([
    expect.stringContaining('did not come within 20ms.'),
    expect.stringContaining('"xyz" is not hex.'),
  ]);
});

test('tcp does not overlook half a message on a connection that stays open', async () => {
  const port = await freePort();
  const hold = `require('net').connect(${port}, '127.0.0.1').on('error', () => {}).write('half', () => fs.writeFileSync('sent', ''))`;
  const suite = withSensors([{ type: 'tcp', port, until: '\n', avoid: true, timeout: '100ms' }], {
    script: `${process.execPath} -e "${hold}" > /dev/null 2>&1 & until [ -e sent ]; do sleep 0.02; done`,
  });
  expect(await messages(suite)).toEqual(['Something came that this sensor is there to avoid.']);
});

test('tcp refuses an ending that has no bytes in its encoding', async () => {
  const sensor = { type: 'tcp', port: await freePort(), encoding: 'hex', until: '\n', timeout: 0 };
  expect(await messages(withSensors(sensor))).toEqual(['"\\n" is not hex.']);
});

test('udp, as a step and as a sensor', async () => {
  const [port, mute] = [await freePort(), await freePort()];
  const suite = withSensors(
    [
      { type: 'udp', port, reply: 'pong', assertions: ['result.body ShouldEqual ping'] },
      { type: 'udp', port: mute, assertions: ['result.size ShouldEqual 2'] },
    ],
    { type: 'udp', port, body: 'ping', wait: 30, assertions: ['result.body ShouldEqual pong'] },
    { type: 'udp', port: mute, body: 'hi' },
    { type: 'udp', port: mute, body: 'x', wait: '20ms' },
  );
  expect(await failures(suite)).toEqual([expect.stringContaining('No reply came within 20ms.')]);
});

test('file sees what is new or changed, however short its time-out', async () => {
  const suite = withSensors(
    [
      {
        type: 'file',
        path: 'out/*.json',
        assertions: ['result.path ShouldEqual out/a.json', 'result.contentjson.n ShouldEqual 1'],
      },
      { type: 'file', path: 'same.txt', avoid: true, timeout: 0 },
      { type: 'file', path: 'changed.txt', avoid: true, timeout: 0 },
    ],
    { script: `mkdir out; echo '{"n":1}' > out/a.json; echo more >> changed.txt` },
  );
  expect(await messages(suite, { files: { 'same.txt': '', 'changed.txt': '' } })).toEqual([
    'Something came that this sensor is there to avoid.',
  ]);
});

test('a sensor whose last look gets no answer fails, and does not wait for ever', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const inbox = new Inbox(new AbortController().signal);
  inbox.poll(() => new Promise(() => undefined));
  const outcome = vi.fn();
  inbox.within(1000).next().then(outcome, outcome);
  await vi.advanceTimersByTimeAsync(31_000);
  expect(outcome).toHaveBeenCalledWith(new Error('What the sensor watches gave no answer for 30s.'));
});
