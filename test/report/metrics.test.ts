import { expect, it } from 'vitest';
import { prometheusText } from '../../src/report/prometheus.js';
import { idle } from '../run/support.js';
import { eventually, startStubs } from '../support/stubs.js';

it('counts a service as up while its program runs, though it has no worker to ask', async () => {
  const { environment } = await startStubs({
    stubs: { idle, job: { kind: 'service', command: 'true', once: true }, web: { kind: 'http' } },
  });
  await eventually(async () => {
    const lines = (await prometheusText(environment)).matchAll(/^stubctl_up\{.*stub="(\w+)".* (\d)$/gm);
    expect(Array.from(lines, ([, stub, up]) => `${stub} ${up}`).sort()).toEqual(['idle 1', 'job 0', 'web 1']);
  });
});
