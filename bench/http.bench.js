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
const PAIRS = 3;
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
  few: stub([fixed({ path: '/static' }), TEMPLATED, fixed({ path: '/slow' }, { delay: '200ms' })]),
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

/** Starts one stub. What it gives loads that for a moment, and tells the requests for each tick of its CPU time. */
async function loadOn({ stub: web, path, variables }, cleanUps) {
  const space = workspace({ manifest: { stubs: { web } }, cores: SERVER_CORE, variables });
  cleanUps.push(space.remove);
  const [{ pid, endpoints }] = (await space.json('up')).stubs;
  return async () => {
    const before = cpuTicks(pid);
    const { requests, errors } = await wrk(endpoints.url + path, { seconds: 2 });
    if (errors > 0) throw new Error(`${path} failed ${errors} times.`);
    return requests / (cpuTicks(pid) - before);
  };
}

/** The machine drifts by more than our own cases differ, so two are loaded at once, and judged by their CPU time. */
async function atOnce(title, cases, least) {
  const ratios = [];
  // New processes each time, since two of the same differ by a few percent.
  for (let pair = 0; pair < PAIRS; pair++) {
    const cleanUps = [];
    try {
      const loads = [await loadOn(cases[0], cleanUps), await loadOn(cases[1], cleanUps)];
      const round = async () => (await Promise.all(loads.map((load) => load()))).reduce((a, b) => a / b);
      await round();
      ratios.push(await round(), await round());
    } finally {
      await Promise.all(cleanUps.map((cleanUp) => cleanUp()));
    }
  }
  const ratio = median(ratios);
  const spread = [Math.min, Math.max].map((pick) => pick(...ratios).toFixed(2)).join(' to ');
  return {
    title,
    measured: `${ratio.toFixed(2)} (${spread})`,
    target: `${least} or more`,
    met: ratio >= least,
  };
}

async function ownCases() {
  const plain = { stub: stubs.memory, path: '/static' };
  const unmeasured = { ...plain, variables: { STUBCTL_UNMEASURED: '1' } };
  // The first of a thousand is the last that a search from the newest would reach.
  const exact = { stub: stub(many((index) => ({ path: `/things/${index}` }))), path: '/things/0' };
  const routes = { stub: stub(many((index) => ({ route: `/things/${index}/{id}` }))), path: '/things/0/7' };
  const generated = { stub: stub([GENERATED]), path: '/people' };
  return [
    await atOnce('among 1,000 paths, against static', [exact, plain], 0.9),
    await atOnce('among 1,000 routes, against static', [routes, plain], 0.9),
    await atOnce('five generated objects, against static', [generated, plain], 0.5),
    await atOnce('measured, against unmeasured', [plain, unmeasured], 0.95),
  ];
}

export default async function measure() {
  const space = workspace({ manifest: { stubs }, cores: SERVER_CORE });
  const peers = [];
  try {
    await space.stubctl('up');
    const env = await space.json('env');
    for (const start of [startNginx, startWireMock]) peers.push(await start(space.folder));
    const [nginx, wiremock] = peers;
    const compared = await rates({
      nginx: `${nginx.url}/static`,
      static: `${env.STUB_FEW_URL}/static`,
      templated: `${env.STUB_FEW_URL}/people/7`,
      wiremockTemplated: `${wiremock.url}/people/7`,
      wiremock: `${wiremock.url}/static`,
    });
    const { pid } = await space.status('memory');
    return [
      ...compared,
      await crowd(`${env.STUB_FEW_URL}/slow`),
      await memory(`${env.STUB_MEMORY_URL}/static`, pid),
      ...(await ownCases()),
    ];
  } finally {
    await Promise.all(peers.map((peer) => peer.stop()));
    await space.remove();
  }
}
