// Replays every step of Smocker's own suite, with just enough of Venom's format to read these files.
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../../src/base/package.js';
import { call, listen, startHttp } from '../../stubs/http/support.js';

const SUITE = packageFile('../shared/suites/smocker');
const FEATURES = join(SUITE, 'features');

/** The suite's proxy mocks name public hosts. Each becomes a path on this server, in files and expectations alike. */
const FOREIGN_HOST = /https:\/\/[\w.-]+|http:\/\/localhost:8090/g;
const standIn = createServer((_request, response) => response.end());

let smocker, standInUrl;

beforeAll(async () => {
  standInUrl = `http://127.0.0.1:${await listen(standIn)}`;
  ({ smocker } = await startHttp({ smocker: { sessions: join(SUITE, 'sessions') } }));
});

afterAll(() => standIn.close());

function localised(text, variables) {
  return text
    .replace(FOREIGN_HOST, (url) => `${standInUrl}/${new URL(url).hostname}`)
    .replace('http://localhost:8080', smocker.url)
    .replace('http://localhost:8081', smocker.adminUrl)
    .replace(/\{\{\.\w+\.(\w+)\}\}/g, (whole, name) => variables[name] ?? whole);
}

/** Venom lowers every key, and names a list's items after the list: `mocks.mocks0`. */
function flattened(value, path, into = new Map()) {
  into.set(path, value);
  if (Array.isArray(value)) {
    into.set(`${path}.__len__`, value.length);
    for (const [index, item] of value.entries())
      flattened(item, `${path}.${path.split('.').at(-1)}${index}`, into);
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, member] of Object.entries(value))
      flattened(member, `${path}.${key.toLowerCase()}`, into);
  }
  return into;
}

const CHECKS = {
  ShouldEqual: (actual, expected) => actual.toBe(expected),
  ShouldContainSubstring: (actual, expected) => actual.toContain(expected),
  ShouldNotBeEmpty: (actual) => actual.not.toBe(''),
};

async function replay({ method, url, headers, body, bodyFile, assertions = [], vars = {} }, variables) {
  const sent = bodyFile ? readFileSync(join(FEATURES, bodyFile), 'utf8') : body;
  const options = { method, headers, body: sent && localised(sent, variables) };
  const { status, json } = await call(localised(url, variables), options);
  const result = flattened({ statuscode: status, bodyjson: json }, 'result');
  for (const assertion of assertions) {
    const [, path, check, expected] = /^(\S+) (\w+) ?"?(.*?)"?$/.exec(localised(assertion, variables));
    expect(result.has(path), assertion).toBe(true);
    CHECKS[check](expect(String(result.get(path)), assertion), expected);
  }
  for (const [name, { from }] of Object.entries(vars)) variables[name] = result.get(from);
}

describe.each(readdirSync(FEATURES).sort())('%s', (file) => {
  const { testcases } = parse(readFileSync(join(FEATURES, file), 'utf8'));

  test.each(testcases)('$name', async ({ steps }) => {
    const variables = {};
    for (const step of steps) await replay(step, variables);
  });
});
