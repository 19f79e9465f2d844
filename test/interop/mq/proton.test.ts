import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../../scripts/need.js';
import { restClient } from '../../stubs/mq/clients.js';
import { launch, stubctlJson } from '../../support/cli.js';
import { startStubs } from '../../support/stubs.js';

test('Proton sends, browses, selects and transacts over mutual TLS', async () => {
  const stubs = await startStubs({
    stubs: { mq: { kind: 'mq', queues: ['Q', 'REPLIES'], tls: { mutual: true } } },
  });
  const env = await stubctlJson(['env', '--name', stubs.name]);
  const python = join(need('proton'), 'python');
  const { stdout, stderr } = await launch(python, [join(import.meta.dirname, 'proton_client.py')], { env })
    .result;
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    idsKept: [true, true, true, true],
    selected: ['m1', 'm2', 'm3'],
    reply: 'reply',
  });
  const rest = restClient(stubs.fields('mq'), stubs.tls('mq'));
  expect([await rest.drain('Q'), await rest.drain('REPLIES')]).toEqual([[], ['m0, attempt 2']]);
});
