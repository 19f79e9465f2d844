import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { failuresIn } from '../../check/support.js';
import { listen, startHttp } from '../../stubs/http/support.js';
import { stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';

/** Its proxy mocks name public hosts, in files and in expectations. Each becomes a path on a server of ours. */
const FOREIGN_HOST = /https:\/\/[\w.-]+|http:\/\/localhost:8090/g;

test("Smocker's own suite passes against the http stub, with only its addresses changed", async () => {
  const folder = folderWith();
  cpSync(packageFile('../shared/suites/smocker'), folder, { recursive: true });
  const standIn = createServer((_request, response) => response.end());
  onTestFinished(() => standIn.close());
  const standInUrl = `http://127.0.0.1:${await listen(standIn)}`;
  const { stubs } = await startHttp({ smocker: { sessions: join(folder, 'sessions') } });
  for (const name of readdirSync(folder, { recursive: true }).filter((each) =>
    /^(features|data).+yml$/.test(each),
  )) {
    const text = readFileSync(join(folder, name), 'utf8')
      .replace(FOREIGN_HOST, (url) => `${standInUrl}/${new URL(url).hostname}`)
      .replaceAll('http://localhost:8080', '{{.STUB_SMOCKER_URL}}')
      .replaceAll('http://localhost:8081', '{{.STUB_SMOCKER_ADMIN_URL}}');
    writeFileSync(join(folder, name), text);
  }

  const { code, stdout } = await stubctl(['check', 'features', '--name', stubs.name, '--json'], {
    cwd: folder,
  });
  const run = JSON.parse(stdout);
  expect(failuresIn(run)).toEqual([]);
  expect(run.suites.flatMap(({ warnings }) => warnings)).toEqual([]);
  expect(run.counts).toEqual({ passed: 21, failed: 0, skipped: 0 });
  expect(code).toBe(0);
});
