import { join } from 'node:path';
import { need } from '../../../scripts/need.js';
import { packageFile } from '../../../src/base/package.js';
import { launch } from '../../support/cli.js';

const OPTIONS = ['-XX:TieredStopAtLevel=1', '-Dfile.encoding=UTF-8', '-Dstdout.encoding=UTF-8'];

/** Runs a source file with Qpid JMS and Spring against a stub, and gives its output. */
export async function java(file, args, { amqpUrl, user, password }) {
  const env = { STUB_MQ_AMQP_URL: amqpUrl, STUB_MQ_USER: user, STUB_MQ_PASSWORD: password };
  const command = [...OPTIONS, '-cp', join(need('qpid-jms'), 'lib', '*'), packageFile(file), ...args];
  const { code, stdout, stderr } = await launch('java', command, { env }).result;
  if (code !== 0) throw new Error(stderr);
  return stdout;
}
