import { steadily } from './steady.js';

const REQUESTS_PER_SECOND = 10;
const MOCKS_PER_SECOND = 0.5;
const TIMEOUT_MS = 10_000;

async function call(url, options) {
  const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
  return { ok: response.ok, text: await response.text() };
}

/** Calls a templated mock, and now and then posts a new mock, which `persist` must keep. */
export class HttpLoad {
  failed = 0;
  answered = 0;
  wrong = 0;
  posted = [];

  constructor({ STUB_PEOPLE_URL: url, STUB_PEOPLE_ADMIN_URL: adminUrl }) {
    this.url = url;
    this.adminUrl = adminUrl;
  }

  run(signal) {
    return Promise.all([
      steadily(REQUESTS_PER_SECOND, signal, (index) => this.ask(index).catch(() => this.failed++)),
      steadily(MOCKS_PER_SECOND, signal, (index) => this.post(index).catch(() => this.failed++)),
    ]);
  }

  async ask(id) {
    const { text } = await call(`${this.url}/people/${id}`, { method: 'POST', body: 'x'.repeat(2048) });
    this.answered++;
    if (text !== String(id)) this.wrong++;
  }

  async post(index) {
    const path = `/posted/${index}`;
    const body = JSON.stringify([{ request: { path }, response: { body: path } }]);
    const headers = { 'content-type': 'application/json' };
    const { ok } = await call(`${this.adminUrl}/mocks`, { method: 'POST', headers, body });
    if (ok) this.posted.push(path);
    else this.failed++;
  }

  async audit() {
    let lost = 0;
    for (const path of this.posted) if ((await call(this.url + path)).text !== path) lost++;
    return {
      'HTTP answers, each the right one': { acknowledged: this.answered, lost: this.wrong },
      'Mocks posted with `persist`': { acknowledged: this.posted.length, lost },
    };
  }
}
