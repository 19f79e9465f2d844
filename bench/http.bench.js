// The stub against nginx and WireMock: each server on one core, wrk on the other, in turns.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { need } from '../scripts/need.js';
import { inTurns, median, medianOf, medianRatio } from './support/figures.js';
import { cpuTicks, freePort, memoryMb, SERVER_CORE, serve, untilAnswers } from './support/processes.js';
import { workspace } from './support/stubs.js';
import { wrk } from './support/wrk.js';

const ROUNDS = 7;
const SECONDS = 1;
const WIREMOCK_WARM_SECONDS = 25;
const MANY = 1000;

const BODY = '{"message":"all right"}';
const headers = { 'Content-Type': 'application/json' };

const fixed = (request, more) => ({
  request: { method: 'GET', ...request },
  response: { body: BODY, headers, ...more },
});
const many = (request) => Array.from({ length: MANY }, (_, index) => fixed(request(index)));
const stub = (mocks) => ({ kind: 'http', mocks });

const TEMPLATED = {
  request: { method: 'GET', route: '/people/{id}' },
  response: { template: '{"id":"{{ .Request.Params.id }}","via":"{{ .Request.Method }}"}', headers },
};
const GENERATED = {
  request: { method: 'GET', path: '/people' },
  response: { generate: { example: { name: 'Ada', age: 36 }, count: 5 } },
};

const stubs = {
  few: stub([fixed({ path: '/static' }), TEMPLATED, GENERATED, fixed({ path: '/slow' }, { delay: '200ms' })]),
  exact: stub(many((index) => ({ path: `/things/${index}` }))),
  routes: stub(many((index) => ({ route: `/things/${index}/{id}` }))),
  memory: stub([fixed({ path: '/static' })]),
};

async function started(command, port) {
  const server = serve(command, { cores: SERVER_CORE });
  const url = `http://127.0.0.1:${port}`;
  await untilAnswers(() => fetch(`${url}/static`));
  return { ...server, url };
}

async function startNginx(folder) {
  need('nginx');
  const port = await freePort();
  const config = `daemon off; master_process off; pid nginx.pid; events { worker_connections 4096; }
    http { access_log off; keepalive_requests 1000000000; default_type application/json;
      server { listen 127.0.0.1:${port}; location /static { return 200 '${BODY}'; } } }`;
  writeFileSync(join(folder, 'nginx.conf'), config);
  return started(['/usr/sbin/nginx', '-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], port);
}

async function startWireMock(folder) {
  const port = await freePort();
  const body = '{"id":"{{request.path.id}}","via":"{{request.method}}"}';
  const mappings = [
    { request: { method: 'GET', url: '/static' }, response: { body: BODY, headers } },
    {
      request: { method: 'GET', urlPathTemplate: '/people/{id}' },
      response: { body, headers, transformers: ['response-template'] },
    },
  ];
  mkdirSync(join(folder, 'mappings'));
  writeFileSync(join(folder, 'mappings', 'all.json'), JSON.stringify({ mappings }));
  const options = ['--no-request-journal', '--disable-request-logging', '--bind-address', '127.0.0.1'];
  const jar = join(need('wiremock'), 'wiremock.jar');
  return started(['java', '-jar', jar, '--port', String(port), '--root-dir', folder, ...options], port);
}

async function rateOf(url, seconds = SECONDS) {
  const { perSecond, errors } = await wrk(url, { seconds });
  if (errors > 0) throw new Error(`${url} failed ${errors} times.`);
  return Math.round(perSecond);
}

async function rates(urls) {
  for (const [name, url] of Object.entries(urls))
    await rateOf(url, name.startsWith('wiremock') ? WIREMOCK_WARM_SECONDS : 2);
  const contenders = Object.entries(urls).map(([name, url]) => [name, () => rateOf(url)]);
  const rounds = await inTurns(ROUNDS, Object.fromEntries(contenders));
  const compared = (title, ours, theirs, least) => {
    const ratio = medianRatio(rounds, ours, theirs);
    const measured = `${ratio.toFixed(2)} (${medianOf(rounds, ours)} and ${medianOf(rounds, theirs)} a second)`;
    return { title, measured, target: `${least} or more`, met: ratio >= least };
  };
  return [
    compared('static, against nginx', 'static', 'nginx', 0.75),
    compared('static, against WireMock', 'static', 'wiremock', 3.5),
    compared('templated, against WireMock', 'templated', 'wiremockTemplated', 4),
    compared('among 1,000 paths, against static', 'exact', 'static', 0.9),
    compared('among 1,000 routes, against static', 'routes', 'static', 0.9),
    compared('five generated objects, against static', 'generated', 'static', 0.5),
  ];
}

/** The slowest are the first requests, which wait while all 2,000 connections are accepted. */
async function crowd(url) {
  await wrk(url, { seconds: 2, connections: 2000 });
  const { p99Ms, maxMs, errors } = await wrk(url, { seconds: 30, connections: 2000 });
  return {
    title: '2,000 connections, 200 ms delay, for 30 s',
    measured: `p99 ${Math.round(p99Ms)} ms, slowest ${Math.round(maxMs)} ms, ${errors} errors`,
    target: 'p99 within 225 ms, no errors',
    met: p99Ms <= 225 && errors === 0,
  };
}

async function memory(url, pid) {
  const first = await wrk(url, { seconds: 3 });
  const earlyMb = memoryMb(pid);
  let requests = first.requests;
  while (requests < first.requests * 10) requests += (await wrk(url, { seconds: 3 })).requests;
  const [lateMb, peakMb] = [memoryMb(pid), memoryMb(pid, 'VmHWM')];
  return {
    title: 'memory',
    measured: `${Math.round(earlyMb)} MB after ${first.requests} requests, ${Math.round(lateMb)} MB after ${requests}`,
    target: 'under 150 MB, and within 5% after ten times the requests',
    met: peakMb < 150 && lateMb <= earlyMb * 1.05,
  };
}

async function withStatic(variables, cleanUps) {
  const space = workspace({ manifest: { stubs: { web: stubs.memory } }, cores: SERVER_CORE, variables });
  cleanUps.push(space.remove);
  const [{ pid, endpoints }] = (await space.json('up')).stubs;
  return async () => {
    const before = cpuTicks(pid);
    const { requests } = await wrk(`${endpoints.url}/static`, { seconds: 2 });
    return requests / (cpuTicks(pid) - before);
  };
}

/** The machine's drift is larger than this cost, so both stubs are loaded at once, and judged by their CPU time. */
export async function measuringCost() {
  const cleanUps = [];
  try {
    const ratios = [];
    // New processes each time, since two of the same differ by a few percent.
    for (let pair = 0; pair < 3; pair++) {
      const loads = [await withStatic({}, cleanUps), await withStatic({ STUBCTL_UNMEASURED: '1' }, cleanUps)];
      const round = () => Promise.all(loads.map((load) => load()));
      await round();
      for (let count = 0; count < 3; count++) ratios.push((await round()).reduce((on, off) => on / off));
    }
    const ratio = median(ratios);
    const spread = [Math.min, Math.max].map((pick) => pick(...ratios).toFixed(2)).join(' to ');
    const title = 'requests for each second of CPU, measured against unmeasured';
    return { title, measured: `${ratio.toFixed(2)} (${spread})`, target: '0.95 or more', met: ratio >= 0.95 };
  } finally {
    await Promise.all(cleanUps.map((cleanUp) => cleanUp()));
  }
}

export default async function measure() {
  const space = workspace({ manifest: { stubs }, cores: SERVER_CORE });
  const peers = [];
  try {
    await space.stubctl('up');
    const env = await space.json('env');
    for (const start of [startNginx, startWireMock]) peers.push(await start(space.folder));
    const [nginx, wiremock] = peers;
    // The first of a thousand is the last that a search from the newest would reach.
    const compared = await rates({
      exact: `${env.STUB_EXACT_URL}/things/0`,
      nginx: `${nginx.url}/static`,
      static: `${env.STUB_FEW_URL}/static`,
      routes: `${env.STUB_ROUTES_URL}/things/0/7`,
      generated: `${env.STUB_FEW_URL}/people`,
      templated: `${env.STUB_FEW_URL}/people/7`,
      wiremockTemplated: `${wiremock.url}/people/7`,
      wiremock: `${wiremock.url}/static`,
    });
    const { pid } = await space.status('memory');
    return [
      ...compared,
      await crowd(`${env.STUB_FEW_URL}/slow`),
      await memory(`${env.STUB_MEMORY_URL}/static`, pid),
      await measuringCost(),
    ];
  } finally {
    await Promise.all(peers.map((peer) => peer.stop()));
    await space.remove();
  }
}
