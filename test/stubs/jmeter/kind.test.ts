import { describe, expect, test } from 'vitest';
import { jmeter } from '../../../src/stubs/jmeter/kind.js';
import { stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { load, manifestText, problemsOf } from '../../support/manifest.js';

const PLAN = '<?xml version="1.0"?>\n<jmeterTestPlan version="1.2"><hashTree/></jmeterTestPlan>\n';
const files = {
  'plans/my plan.jmx': PLAN,
  'plans/data/users.csv': 'a',
  'ids.csv': 'b',
  'a/x.jar': 'c',
  'b/x.jar': 'd',
  'cut.jmx': PLAN.slice(0, 60),
  'wide.jmx': Buffer.from(`\uFEFF${PLAN}`, 'utf16le'),
};
const manifest = (keys) => ({ stubs: { load: { kind: 'jmeter', plan: 'plans/my plan.jmx', ...keys } } });

async function serverFor(keys, containers = false) {
  const { stubs } = await load(manifest(keys), { files });
  return jmeter.plan(stubs[0].config, { containers }).server;
}

describe('the plan', () => {
  const args =
    '-n -t plan/stubctl.jmx -q stubs.properties -q plan.properties -f -l data/results.jtl -j data/jmeter.log';

  test('runs jmeter once, in non-GUI mode', async () => {
    const { program, runsOnce, env } = await serverFor({});
    expect([program.command.join(' '), runsOnce, env]).toEqual([`jmeter ${args}`, true, {}]);
  });

  test('gives an image the same arguments, and a bounded heap', async () => {
    const { program, env } = await serverFor({}, true);
    expect(program).toMatchObject({ image: 'alpine/jmeter:5.6.3', args: args.split(' ') });
    expect(env).toEqual({ _JAVA_OPTIONS: '-Xms1024m -Xmx1024m -Xmn256m' });
    expect((await serverFor({ image: 'mine:1' }, true)).program.image).toBe('mine:1');
  });

  test('keeps data files where the plan looks for them', async () => {
    const server = await serverFor({ files: ['plans/data/users.csv', 'ids.csv'], jars: 'a/x.jar' });
    expect(server.files.map(({ path }) => path)).toEqual([
      'plan/stubctl.jmx',
      'plan/data/users.csv',
      'plan/ids.csv',
      'lib/x.jar',
      'stubs.properties',
      'plan.properties',
    ]);
  });

  test('keeps a property from adding another', async () => {
    const server = await serverFor({ properties: { threads: 4, 'a=b': 'é\nc' } });
    expect(server.files.at(-1).text).toContain('threads=4\na\\u003db=\\u00e9\\u000ac\n');
  });
});

test.each([
  [{ plan: 'gone.jmx' }, 'stubs.load.plan: Cannot read gone.jmx. It does not exist. Check the path.'],
  [{ plan: 'cut.jmx' }, 'cut.jmx is not a whole JMeter plan. Name a .jmx file that JMeter saved.'],
  [{ jars: ['ids.csv'] }, 'JMeter loads only files that end in .jar. List others under "files".'],
  [{ jars: ['a/x.jar', 'b/x.jar'] }, 'Another file is named x.jar too. Rename or remove one of them.'],
  [{ heap: 512 }, 'Expected 64MB or more, with the unit.'],
])('refuses %j', async (keys, message) => {
  expect(await problemsOf(manifest(keys), { files })).toEqual([expect.stringContaining(message)]);
});

test('takes a plan in UTF-16', async () => {
  expect(await problemsOf(manifest({ plan: 'wide.jmx' }), { files })).toEqual([]);
});

test('says how to get JMeter where it is missing', async () => {
  const cwd = folderWith({ ...files, 'stubs.yml': manifestText(manifest({})) });
  const { code, stderr } = await stubctl(['up'], { cwd, env: { PATH: cwd } });
  expect(stderr).toContain(
    '"jmeter" is not on the PATH. Add the bin folder of JMeter 5.6 to it, or use --runtime docker.',
  );
  expect(code).toBe(1);
});
