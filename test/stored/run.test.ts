// Each format-N/home also holds the state and the results that `MARK=then stubctl run -f run.yml` left.
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { resultFile, workspace } from '../run/support.js';

const versions = readdirSync(import.meta.dirname).filter((name) => name.startsWith('format-'));
const onlyIn = (folder) => join(folder, ...readdirSync(folder));

/** Matches whatever has at least the same fields, of the same types. */
function shapeOf(value) {
  if (Array.isArray(value)) return expect.arrayContaining(value.map(shapeOf));
  if (typeof value !== 'object') return expect.any(value.constructor);
  const fields = Object.entries(value).map(([key, field]) => [key, shapeOf(field)]);
  return expect.objectContaining(Object.fromEntries(fields));
}

describe.each(versions)('a run stored in %s', (version) => {
  const stored = join(import.meta.dirname, version);
  const files = { 'stubs.yml': readFileSync(join(stored, 'run.yml')) };
  const space = workspace(undefined, files, { MARK: 'now' });
  let first;

  beforeAll(async () => {
    first = await space.run();
  });

  it('has a state that a suite starts from, with its volumes, credentials and finished jobs', async () => {
    // A key covers the project's path and the workers' code, so the old state takes the place of today's.
    const today = onlyIn(join(space.home, 'states'));
    rmSync(today, { recursive: true });
    cpSync(onlyIn(join(stored, 'home/states')), today, { recursive: true });
    const { suites, stderr } = await space.run();
    expect(suites[0].status, stderr).toBe('passed');
    expect(resultFile(suites[0], 'output.log')).toBe('then\nthen\nnow\n');
  });

  it('has a state that can be pruned under its old key', async () => {
    const other = workspace();
    cpSync(join(stored, 'home/states'), join(other.home, 'states'), { recursive: true });
    expect((await other.stubctl('state', 'prune', '--all')).stdout).toMatch(/^Removed: seeded \(/);
    expect(readdirSync(join(other.home, 'states'))).toEqual([]);
  });

  it('has results whose files and fields are all still written, for whatever reads them', () => {
    const old = { folder: onlyIn(join(stored, 'home/results')) };
    const pathsIn = ({ folder }) => readdirSync(folder, { recursive: true });
    expect(pathsIn(first)).toEqual(expect.arrayContaining(pathsIn(old)));
    const [now, then] = [first, old].map((run) => JSON.parse(resultFile(run, 'results.json')));
    expect(now).toEqual(shapeOf(then));
  });
});
