// Every test file gets a state folder of its own, and whatever it leaves running there is taken down.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 20261220), numRuns: 200 });

// Node.js reads this file at every start, which can double its cost. No test needs it, except to install tools.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.TOOLS_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

const scratch = mkdtempSync(join(tmpdir(), 'stubctl-test-'));
process.env.TEST_SCRATCH = scratch;
process.env.STUBCTL_HOME = join(scratch, 'home');

afterAll(async () => {
  const { LocalRuntime } = await import('../../src/runtimes/local/runtime.js');
  const { silent } = await import('../../src/base/progress.js');
  const runtime = new LocalRuntime(silent);
  for (const { name } of await runtime.environments()) {
    const site = runtime.site(name);
    await Promise.all((await site.processes()).map(({ id }) => site.remove(id)));
  }
  rmSync(scratch, { recursive: true, force: true });
});
