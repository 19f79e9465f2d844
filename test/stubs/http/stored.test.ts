import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { removeDrafts } from '../../../src/base/files.js';
import { piecesOf } from '../../../src/stubs/http/sessions/stored.js';
import { folderWith } from '../../support/folder.js';

it('writes any sessions in pieces that add up to their JSON', () => {
  const entry = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('"'.repeat(20_000)));
  const session = fc.record({ id: fc.string(), history: fc.array(entry) });
  fc.assert(
    fc.property(fc.array(session, { maxLength: 3 }), (sessions) => {
      expect([...piecesOf(sessions)].join('')).toBe(JSON.stringify(sessions));
    }),
  );
});

it('removes the drafts that a crash left, and nothing else', async () => {
  const folder = folderWith({
    'sessions.json': '',
    [`sessions.json.${randomUUID()}.tmp`]: '',
    'other.tmp': '',
  });
  await removeDrafts(folder);
  expect(readdirSync(folder)).toEqual(['other.tmp', 'sessions.json']);
});
