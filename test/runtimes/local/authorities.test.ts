import { join } from 'node:path';
import { expect, it } from 'vitest';
import { stubctlJson } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { manifestText } from '../../support/manifest.js';
import { startStubs } from '../../support/stubs.js';

it("passes the user's extra authorities on to a stub that calls out", async () => {
  const upstream = await startStubs({
    stubs: { secure: { kind: 'http', tls: true, mocks: [{ response: { body: 'trusted' } }] } },
  });
  const proxy = { kind: 'http', mocks: [{ proxy: { host: upstream.fields('secure').url } }] };
  const cwd = folderWith({
    'stubs.yml': manifestText({ stubs: { proxy } }),
    'ca.pem': upstream.tls('secure').ca,
  });
  const statusUnder = async (env) => {
    const { stubs } = await stubctlJson(['up'], { cwd, env });
    const { status } = await fetch(stubs[0].endpoints.url, { headers: { connection: 'close' } });
    await stubctlJson(['down'], { cwd });
    return status;
  };
  expect(await statusUnder({})).toBe(602);
  expect(await statusUnder({ NODE_EXTRA_CA_CERTS: join(cwd, 'ca.pem') })).toBe(200);
});
