import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { need } from '../../../scripts/need.js';
import { packageFile } from '../../../src/base/package.js';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { stubctl } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { eventually, startStubs } from '../../support/stubs.js';

const planOf = (samplerClass) => `<jmeterTestPlan version="1.2" properties="5.0"><hashTree>
  <TestPlan guiclass="TestPlanGui" testclass="TestPlan" testname="plan"/>
  <hashTree>
    <ThreadGroup guiclass="ThreadGroupGui" testclass="ThreadGroup" testname="group">
      <stringProp name="ThreadGroup.num_threads">1</stringProp>
      <elementProp name="ThreadGroup.main_controller" elementType="LoopController">
        <stringProp name="LoopController.loops">1</stringProp>
        <boolProp name="LoopController.continue_forever">false</boolProp>
      </elementProp>
    </ThreadGroup>
    <hashTree><${samplerClass} guiclass="TestBeanGUI" testname="own"/><hashTree/></hashTree>
  </hashTree>
</hashTree></jmeterTestPlan>`;

/** A plugin of one sampler, which labels its result with a property. */
function pluginJar(home) {
  const cwd = folderWith({
    'Greeter.java': `import org.apache.jmeter.samplers.*;
      public class Greeter extends AbstractSampler {
        public SampleResult sample(Entry entry) {
          SampleResult result = SampleResult.createTestSample(1);
          result.setSampleLabel(org.apache.jmeter.util.JMeterUtils.getProperty("the greeting"));
          return result;
        }
      }`,
  });
  const classPath = ['lib/*', 'lib/ext/*'].map((jars) => join(home, jars)).join(delimiter);
  execFileSync('javac', ['-proc:none', '-cp', classPath, 'Greeter.java'], { cwd });
  execFileSync('jar', ['-cf', 'greeter.jar', 'Greeter.class'], { cwd });
  return readFileSync(join(cwd, 'greeter.jar'));
}

let stubs;
const untilState = (stub, state) =>
  eventually(async () => expect((await stubs.status(stub)).state).toBe(state), 150_000);
const fetched = async (stub) => (await stubctl(['fetch', stub, '--name', stubs.name, '-o', '-'])).stdout;

beforeAll(async () => {
  const home = need('jmeter');
  process.env.PATH = join(home, 'bin') + delimiter + process.env.PATH;
  const folder = packageFile('examples/jmeter');
  const example = readdirSync(folder).map((name) => [`example/${name}`, readFileSync(join(folder, name))]);
  const plugin = { kind: 'jmeter', plan: 'own plan.jmx', heap: '128MB' };
  stubs = await startStubs(
    {
      include: 'example/stubs.yml',
      stubs: {
        plugin: { ...plugin, jars: ['greeter.jar'], properties: { 'the greeting': 'Grüß dich \\ 世界' } },
        'no-plugin': plugin,
      },
    },
    {
      files: {
        ...Object.fromEntries(example),
        'own plan.jmx': planOf('Greeter'),
        'greeter.jar': pluginJar(home),
      },
      variables: ['THREADS=2', 'LOOPS=5'],
    },
  );
});

test('the example plan loads the HTTP, MQ and S3 stubs, and its results can be fetched', async () => {
  await untilState('load', 'finished');
  const [header, ...rows] = (await fetched('load')).trimEnd().split('\n');
  expect(header).toMatch(/^timeStamp,elapsed,label,responseCode/);
  const outcomes = rows.map((row) => row.split(',').slice(2, 4).join(' '));
  const expected = ['Look up a person 200', 'Queue an order 201', 'Store an order 200'];
  expect(outcomes.sort()).toEqual(expected.flatMap((outcome) => Array(10).fill(outcome)));
  expect(rows.join()).toContain('/people/3');
  const client = createS3Client({ fields: stubs.fields('storage') });
  expect((await client.send(new ListObjectsV2Command({ Bucket: 'orders' }))).KeyCount).toBe(10);
});

test('a plugin jar and a property reach the plan', async () => {
  await untilState('plugin', 'finished');
  expect(await fetched('plugin')).toContain(',Grüß dich \\ 世界,');
});

test('a plan that JMeter cannot load shows as failed, with the reason in the log', async () => {
  await untilState('no-plugin', 'failed');
  await eventually(async () => expect((await stubs.logs('no-plugin')).join('\n')).toContain('Greeter'));
});
