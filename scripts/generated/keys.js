import { z } from 'zod';
import { commonStubKeys, settingKeys } from '../../dist/manifest/schema.js';
import { matrixKeys, runKeys, stateKeys, stepKeys, suiteKeys } from '../../dist/run/schema.js';
import { kinds } from '../../dist/stubs/registry.js';
import { table } from './markdown.js';

const RUN_SECTIONS = {
  'A suite': suiteKeys,
  'A state': stateKeys,
  'A step': stepKeys,
  'The matrix': matrixKeys,
};

function keyTable(keys, tunable = []) {
  const { properties, required = [] } = z.toJSONSchema(z.object(keys), {
    io: 'input',
    unrepresentable: 'any',
  });
  const rows = Object.entries(properties).map(([key, { description = '' }]) => {
    const notes = [
      required.includes(key) && 'Required.',
      description,
      tunable.includes(key) && 'Can change while it runs.',
    ];
    return [`\`${key}\``, notes.filter(Boolean).join(' ')];
  });
  return table(['key', 'meaning'], rows);
}

export function keyReference() {
  return [
    '# Manifest keys',
    '## Top level',
    keyTable({ ...settingKeys, ...runKeys }),
    '## Any stub',
    keyTable(commonStubKeys),
    ...kinds
      .toSorted((a, b) => a.name.localeCompare(b.name, 'en'))
      .flatMap((kind) => [`## kind: ${kind.name}`, kind.description, keyTable(kind.keys, kind.tunable)]),
    ...Object.entries(RUN_SECTIONS).flatMap(([title, keys]) => [`## ${title}`, keyTable(keys)]),
  ];
}
