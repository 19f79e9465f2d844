import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../../src/base/package.js';
import { codeBlocks } from '../../support/docs.js';
import { startHttp } from './support.js';

const written = [
  ...['shop', 'soap'].map((name) => readFileSync(packageFile(`examples/http-${name}/stubs.yml`), 'utf8')),
  ...['http', 'moving-from-smocker'].flatMap((page) => codeBlocks(`docs/${page}.md`, 'yaml')),
];
const { shop, accounts, jobs, scripted } = Object.assign({}, ...written.map((text) => parse(text).stubs));

let all;

beforeAll(async () => {
  ({ all } = await startHttp({
    all: { mocks: [shop, accounts, jobs, scripted].flatMap(({ mocks }) => mocks) },
  }));
});

async function statuses(...paths) {
  const seen = [];
  for (const path of paths) seen.push((await all.call(path, { method: 'POST' })).status);
  return seen;
}

test('the shop takes one payment for each cart', async () => {
  const paths = ['ada/cart', 'bob/payment', 'ada/payment', 'ada/payment'].map((path) => `/users/${path}`);
  expect(await statuses(...paths)).toEqual([201, 409, 200, 409]);
});

test('the SOAP service echoes an account, or faults', async () => {
  const ask = (account) =>
    all.call('/accounts', { body: `<GetBalance><account>${account}</account></GetBalance>` });
  expect((await ask('a&amp;b')).text).toContain('<Balance account="a&amp;b">');
  expect((await ask('0')).status).toBe(500);
});

test("the manual's job runs once, and its scripts answer", async () => {
  expect(await statuses('/jobs/1', '/jobs/2', '/jobs/1')).toEqual([202, 202, 200]);
  expect(await all.call('/template')).toMatchObject({ status: 201, text: 'Hello, you' });
  expect((await all.call('/lua/7')).json).toEqual({ id: '7', method: 'GET' });
});
