// Here because mounting a small disk needs the sandbox's root and its own mount namespace.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { failure, MIB, startStorage } from '../../stubs/s3/support.js';
import { eventually } from '../../support/stubs.js';

const Bucket = 'small';

it('answers a full disk with an S3 error, and can be emptied', async () => {
  const { stubs, sdk, read, stats } = await startStorage({ buckets: [Bucket] });
  const disk = stubs.dataDir('storage');
  await stubs.stop();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', disk]);
  onTestFinished(() => execFileSync('umount', ['--lazy', disk]));
  await stubs.start();

  const put = (Key, size) => sdk.putObject({ Bucket, Key, Body: 'a'.repeat(size) });
  const Objects = Array.from({ length: 10 }, (_, index) => ({ Key: String(index).repeat(1000) }));
  for (const { Key } of Objects) await put(Key, 100_000);
  await put('kept', 3);
  expect(await failure(put('kept', 3 * MIB))).toBe('507 InsufficientStorage');
  expect((await stats()).lastError).toBe("The stub's disk is full. Delete objects, or free some space.");

  expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(2 * MIB))).toThrow('ENOSPC');
  await stubs.crash('storage');
  expect(await read({ Bucket, Key: 'kept' })).toBe('aaa');
  expect((await sdk.deleteObjects({ Bucket, Delete: { Objects } })).Deleted).toHaveLength(10);
  await eventually(() => put('again', 500_000));
  await stubs.crash('storage');
  expect((await sdk.listObjectsV2({ Bucket })).Contents.map(({ Key }) => Key)).toEqual(['again', 'kept']);
});
