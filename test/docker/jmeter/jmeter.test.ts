import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../../scripts/need.js';
import { packageFile } from '../../../src/base/package.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';
import { project } from '../support/project.js';

/** A real JMeter. As in the default image, the working folder is JMeter's own. */
const DOCKERFILE = `FROM test/node
COPY opt /opt
WORKDIR /opt/jmeter
ENTRYPOINT ["/opt/jre/bin/java", "-jar", "/opt/jmeter/bin/ApacheJMeter.jar"]`;

test("a container runs the plan on the environment's network, and its files can be fetched", async () => {
  const copies = { 'opt/jmeter': need('jmeter'), 'opt/jre': join(need('jre'), 'jre') };
  const image = await host.buildImage('test/jmeter', DOCKERFILE, { copies });
  const stubs = {
    people: {
      kind: 'http',
      mocks: [{ request: { method: 'GET', path: '/people' }, response: { body: '[]' } }],
    },
    load: { kind: 'jmeter', image, plan: packageFile('examples/files/people.jmx'), properties: { loops: 3 } },
  };
  const demo = project({ stubs });
  await demo.json('up');
  await eventually(async () => expect((await demo.status('load')).state).toBe('finished'), 120_000);

  await demo.json('fetch', 'load');
  const [, ...rows] = readFileSync(join(demo.cwd, 'results.jtl'), 'utf8').trimEnd().split('\n');
  expect(rows).toEqual(
    Array(3).fill(expect.stringMatching(/,List people,200,.*,http:\/\/people:\d+\/people,/)),
  );
  await demo.json('down');
  expect((await demo.run('fetch', 'load', 'jmeter.log', '-o', '-')).stdout).toContain('Version 5.6.3');
  await demo.remove();
});
