import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import type { Variables } from '../../environment/variables.js';
import { NAME } from '../../manifest/names.js';
import type { Source } from '../../manifest/source.js';
import type { Combination, Exclusion } from '../model.js';
import { matrixKeys } from '../schema.js';
import { knownName } from './names.js';
import { readMap } from './steps.js';
import { ANY_STEPS } from './suites.js';

const MAX_VARIANTS = 256;

/** One way to read the manifest. */
export interface Reading {
  combination: Combination;
  variables: Variables;
  /** The path of a manifest to merge over it. */
  overlay?: string;
}

export function isExcluded(exclude: Exclusion[], job: Exclusion): boolean {
  const fits = ([key, wanted]: [string, string]) => job[key as keyof Exclusion] === wanted;
  return exclude.some((exclusion) => Object.entries(exclusion).every(fits));
}

/** In a list, a manifest has the name of its file. */
function overlaysOf(manifests: Source): Map<string, string> {
  const overlays = new Map<string, string>();
  const entries = [
    ...manifests.items.map((source) => [parse(source.filePath).name.replaceAll('.', '-'), source] as const),
    ...manifests.keys.map((name) => [name, manifests.at(name)] as const),
  ];
  for (const [name, source] of entries) {
    if (!existsSync(source.filePath)) source.problem(`There is no file ${source.written}. Check the path.`);
    else if (overlays.has(name) || !NAME.test(name))
      source.problem(`"${name}" cannot be its name. Write the manifests as a map from names to files.`);
    overlays.set(name, source.filePath);
  }
  return overlays;
}

function checkExclusions(matrix: Source, known: Record<keyof Combination, string[]>): void {
  const words = { variables: 'set of variables', manifest: 'manifest', tester: 'tester' };
  for (const exclusion of matrix.at('exclude').items) {
    if (exclusion.keys.length === 0)
      exclusion.problem('This would leave everything out. Name what to exclude.');
    for (const key of ['variables', 'manifest', 'tester'] as const)
      knownName(exclusion.at(key), words[key], known[key]);
  }
}

/** A dimension that is not there is one value with no name. */
function valuesOf<T>(dimension: [string, T][], none: T): [string | undefined, T][] {
  return dimension.length > 0 ? dimension : [[undefined, none]];
}

export function loadMatrix(matrix: Source): { readings: Reading[]; exclude: Exclusion[] } {
  const declared = readMap(matrix, { ...matrixKeys, testers: ANY_STEPS });
  if (!declared) return { readings: [], exclude: [] };
  const { variables: sets, exclude } = declared;
  const overlays = overlaysOf(matrix.at('manifests'));
  const tester = matrix.at('testers').keys;
  checkExclusions(matrix, { variables: Object.keys(sets), manifest: [...overlays.keys()], tester });
  const readings = valuesOf(Object.entries(sets), {})
    .flatMap(([set, variables]) =>
      valuesOf<string | undefined>([...overlays], undefined).map(([manifest, overlay]) => {
        return { combination: { variables: set, manifest }, variables, overlay };
      }),
    )
    .filter(({ combination }) => !isExcluded(exclude, combination));
  if (readings.length === 0) matrix.at('exclude').keyProblem('This leaves nothing to run. Exclude less.');
  if (readings.length > MAX_VARIANTS)
    matrix.keyProblem(
      `Its variables and manifests make ${readings.length} combinations, and the limit is ${MAX_VARIANTS}.`,
    );
  return { readings, exclude };
}
