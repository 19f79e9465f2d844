import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file && !license) throw new Error(`${name} is bundled, but has no licence.`);
  const text = file
    ? readFileSync(join(folder, file), 'utf8')
    : `Its package.json names the licence ${license}.`;
  return `${name} ${version}\n\n${text}`;
}

/** Writes `licences.txt` beside a bundle, for each package that went into these results of esbuild. */
export function writeLicences(outdir, results) {
  const packages = results
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .flatMap((path) => /^[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  writeFileSync(join(outdir, 'licences.txt'), [...new Set(packages)].sort().map(noticeOf).join('\n\n'));
}
