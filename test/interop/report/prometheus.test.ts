import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { need } from '../../../scripts/need.js';
import { packageFile } from '../../../src/base/package.js';
import { launch, launchStubctl, stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { occupyPort } from '../../support/processes.js';
import { eventually, startStubs } from '../../support/stubs.js';

const STUBS = {
  storage: { kind: 's3', buckets: ['feed'], delay: '20ms' },
  feed: { kind: 's3-stream', to: 'storage', bucket: 'feed', kbSize: 1, perMinute: 600 },
};

function keepRunning(started) {
  onTestFinished(async () => {
    started.child.kill();
    await started.result;
  });
  return started;
}

async function prometheusScraping(target) {
  const config = {
    scrape_configs: [{ job_name: 'stubs', scrape_interval: '1s', static_configs: [{ targets: [target] }] }],
  };
  const cwd = folderWith({ 'prometheus.yml': JSON.stringify(config) });
  const { port, release } = await occupyPort();
  await release();
  const flags = [
    '--config.file=prometheus.yml',
    `--storage.tsdb.path=${join(cwd, 'data')}`,
    `--web.listen-address=127.0.0.1:${port}`,
  ];
  keepRunning(launch('prometheus', flags, { cwd }));
  return async (query) =>
    (await (await fetch(`http://127.0.0.1:${port}/api/v1/query?${new URLSearchParams({ query })}`)).json())
      .data.result;
}

it('is scraped by a real Prometheus, in which every query of the dashboard finds data', async () => {
  need('prometheus');
  const { name } = await startStubs({ stubs: STUBS });
  const serving = keepRunning(launchStubctl(['metrics', '--name', name, '--port', '0']));
  const target = await eventually(
    () => /http:\/\/(127\.0\.0\.1:\d+)\/metrics/.exec(serving.output.stdout)[1],
  );
  const query = await prometheusScraping(target);

  const dashboard = JSON.parse(readFileSync(packageFile('grafana/dashboard.json'), 'utf8'));
  // Only a container that is not ours is throttled.
  const written = dashboard.panels
    .flatMap(({ targets }) => targets.map(({ expr }) => expr))
    .filter((expr) => !expr.includes('throttled'));
  for (const expr of written) {
    const filled = expr.replaceAll('$environment', name).replaceAll('$__rate_interval', '1m');
    await eventually(async () => expect(await query(filled), expr).not.toEqual([]), 60_000);
  }
  const [{ value }] = await query(
    'histogram_quantile(0.5, stubctl_asked_delay_seconds_bucket{stub="storage"})',
  );
  expect(Number(value[1])).toBeCloseTo(0.024, 3);

  const input = (await stubctl(['metrics', '--name', name])).stdout;
  expect(await launch('promtool', ['check', 'metrics'], { input }).result).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  });
});
