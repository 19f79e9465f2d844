// Each format-N/home is a state folder as a release left it after `down`. Never regenerate one: add another.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, GetObjectTaggingCommand, S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { stubctlJson } from '../support/cli.js';

const versions = readdirSync(import.meta.dirname).filter((name) => name.startsWith('format-'));

describe.each(versions)('an environment stored in %s', (version) => {
  const cwd = join(import.meta.dirname, version);
  const run = (...args) => stubctlJson(args, { cwd });
  const Bucket = 'kept';
  let report;
  let env;
  let s3;

  beforeAll(async () => {
    cpSync(join(cwd, 'home'), process.env.STUBCTL_HOME, { recursive: true });
    report = await run('report');
    await run('up', 'storage', 'mq', 'web');
    env = await run('env');
    s3 = new S3Client({
      endpoint: env.STUB_STORAGE_URL,
      region: env.STUB_STORAGE_REGION,
      credentials: { accessKeyId: env.STUB_STORAGE_ACCESS_KEY, secretAccessKey: env.STUB_STORAGE_SECRET_KEY },
    });
  });

  afterAll(() => run('down', '--volumes'));

  it('keeps its credentials and its measurements', () => {
    const { storage, mq } = JSON.parse(readFileSync(join(cwd, 'home/local/stored/environment.json'))).stubs;
    expect(env).toMatchObject({
      STUB_STORAGE_SECRET_KEY: storage.values.secretKey,
      STUB_MQ_PASSWORD: mq.values.password,
    });
    expect(report.stubs.find(({ name }) => name === 'feed').counts.done).toBe(2);
  });

  it('keeps an object with its metadata and tags', async () => {
    const object = { Bucket, Key: 'notes/../grüße.txt' };
    const { Body, ...head } = await s3.send(new GetObjectCommand(object));
    expect(await Body.transformToString()).toBe('kept since format 1\n');
    expect(head).toMatchObject({ ContentType: 'text/plain', Metadata: { origin: 'test' } });
    const { TagSet } = await s3.send(new GetObjectTaggingCommand(object));
    expect(TagSet).toEqual([{ Key: 'tier', Value: 'gold' }]);
  });

  it('keeps the ledger, and the objects that it lists', async () => {
    const ledger = await run('report', '--ledger');
    expect(ledger).toHaveLength(2);
    for (const { key, sha256 } of ledger) {
      const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key: key }));
      const bytes = await Body.transformToByteArray();
      expect(createHash('sha256').update(bytes).digest('hex')).toBe(sha256);
    }
  });

  it('keeps a persistent message', async () => {
    const url = `${env.STUB_MQ_REST_URL}/v3/messaging/qmgr/QM1/queue/KEPT/message?correlationId=order-7`;
    const authorization = `Basic ${btoa(`${env.STUB_MQ_USER}:${env.STUB_MQ_PASSWORD}`)}`;
    expect(await (await fetch(url, { headers: { authorization } })).text()).toBe('waiting');
  });

  it('keeps a session with its history, and what is left of a mock', async () => {
    const history = await (await fetch(`${env.STUB_WEB_ADMIN_URL}/history`)).json();
    expect(history.map(({ request }) => request.path)).toEqual(['/twice']);
    expect(await (await fetch(`${env.STUB_WEB_URL}/twice`)).text()).toBe('once more');
    expect((await fetch(`${env.STUB_WEB_URL}/twice`)).status).toBe(666);
  });
});
