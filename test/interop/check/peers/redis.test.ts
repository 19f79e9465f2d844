import { beforeAll, expect, it } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { failures, passes, withSensors } from '../../../check/support.js';
import { codeBlocks } from '../../../support/docs.js';
import { PASSWORD, startRedis, WRONG } from './servers.js';

let server;
beforeAll(async () => {
  server = await startRedis();
});

const url = (password = PASSWORD) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${server.port}/1`;
const redis = (...commands) => ({ type: 'redis', dialURL: url(), commands });

it('runs commands, and those of a file, at the address in redis.dialURL', () =>
  passes(
    `
    vars:
      redis.dialURL: ${url()}
    testcases:
      - steps:
          - type: redis
            commands: [SET colour 'dark red', GET colour, KEYS *, INCR n, GET none, HSET h a 1, HGETALL h]
            assertions:
              - result.commands.commands0.response ShouldEqual OK
              - result.commands.commands0.args.args1 ShouldEqual dark red
              - result.commands.commands1.name ShouldEqual GET
              - result.commands.commands1.response ShouldEqual dark red
              - result.commands.commands2.response.response0 ShouldEqual colour
              - result.commands.commands3.response ShouldEqual 1
              - result.commands.commands4.response ShouldBeEmpty
              - result.commands.commands6.response.response1 ShouldEqual 1
          - type: redis
            path: commands.txt
            assertions:
              - result.commands.commands1.response ShouldEqual {"a":"b c"}`,
    { files: { 'commands.txt': '\ufeffSET json "{\\"a\\":\\"b c\\"}"\r\n\r\nGET json\r\n' } },
  ));

it('fails on a wrong password, a refused command and a time-out', async () => {
  expect(await complaint({ ...redis('PING'), dialURL: url(WRONG) }, { secrets: [WRONG] })).toMatch(
    /Cannot connect to Redis at 127.0.0.1:\d+\. WRONGPASS/,
  );
  expect(await complaint(redis('PING', `AUTH ${WRONG}`), { secrets: [WRONG] })).toContain(
    'Command 2 (AUTH) failed. WRONGPASS',
  );
  expect(await complaint({ ...redis('BLPOP nothing 0'), timeout: '200ms' })).toContain(
    'Timed out after 200ms.',
  );
});

it("runs the docs' example", () =>
  passes(codeBlocks('docs/check-peers.md', 'yaml')[0], { variables: { cache: url() } }));

const sensor = (keys) => ({ type: 'redis', dialURL: url(), channels: ['orders.*'], ...keys });

it('senses a message on a channel, or that none came', async () => {
  const assertions = ['result.channel ShouldEqual orders.paid', 'result.bodyjson.id ShouldEqual 7'];
  const publish = redis('PUBLISH orders.new 1', `PUBLISH orders.paid '{"id":7}'`);
  await passes(withSensors(sensor({ assertions }), publish));
  await passes(withSensors(sensor({ avoid: true, timeout: '100ms' }), redis('PUBLISH stock 1')));
  expect(await failures(withSensors(sensor({ avoid: true }), publish))).toEqual([
    expect.stringContaining('there to avoid'),
  ]);
});

it('fails a sensor that avoids, when its connection is lost', async () => {
  const cut = redis('CLIENT KILL TYPE pubsub');
  expect(await failures(withSensors(sensor({ avoid: true }), cut))).toEqual([
    expect.stringContaining('closed'),
  ]);
});
