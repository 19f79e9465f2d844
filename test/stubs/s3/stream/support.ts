import { GetObjectCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { expect } from 'vitest';
import { ledgerOf } from '../../../../src/report/ledger.js';
import { eventually } from '../../../support/stubs.js';
import { digest } from '../support.js';

export const sha256 = (bytes) => digest('sha256', bytes);

/** Streams that each fill a bucket of their own name. */
export function streamsInto(to, streams) {
  const stubOf = (name, keys) => ({
    kind: 's3-stream',
    to,
    bucket: name,
    kbSize: 1,
    perMinute: 6000,
    ...keys,
  });
  return Object.fromEntries(Object.entries(streams).map(([name, keys]) => [name, stubOf(name, keys)]));
}

/** Waits until the stub's state and counters have these values, and gives the counters. */
export const until = (stubs, stub, wanted) =>
  eventually(async () => {
    const { state, stats } = await stubs.status(stub);
    expect({ state, ...stats }).toMatchObject(wanted);
    return stats;
  });

export const finished = (stubs, stub) => until(stubs, stub, { state: 'finished' });

export const atLeast = (least) => expect.toSatisfy((value) => value >= least);

export async function ledger(stubs, stub) {
  const rows = [];
  for await (const batch of ledgerOf(stubs.environment, [stub])) rows.push(...batch);
  return rows;
}

export async function keysIn(client, Bucket) {
  const keys = [];
  for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket })) {
    keys.push(...Contents.map(({ Key }) => Key));
  }
  return keys;
}

export async function objectsIn(client, Bucket) {
  const read = async (key) => {
    const { Body, ContentType, ETag } = await client.send(new GetObjectCommand({ Bucket, Key: key }));
    return { key, body: Buffer.from(await Body.transformToByteArray()), type: ContentType, etag: ETag };
  };
  return Promise.all((await keysIn(client, Bucket)).map(read));
}

/** The ledger lists each object of the bucket once, and nothing else. Gives the objects. */
export async function expectLedgerToMatch(stubs, client, stub) {
  const objects = await objectsIn(client, stub);
  const listed = (await ledger(stubs, stub)).map((row) => `${row.key} ${row.size} ${row.sha256}`);
  expect(listed.sort()).toEqual(
    objects.map(({ key, body }) => `${key} ${body.length} ${sha256(body)}`).sort(),
  );
  return objects;
}
