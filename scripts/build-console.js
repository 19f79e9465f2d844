// Bundles the console's pages into dist/web/, with the licence of each package that goes into them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const SOURCE = 'src/console/browser';
const OUTPUT = 'dist/web';

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled into the console, but has no licence file.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

export async function bundleConsole() {
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => join(SOURCE, name)),
    outdir: OUTPUT,
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox121', 'safari17.5'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    banner: { js: '// The licences of the packages in this file are in licences.txt.' },
    metafile: true,
    logLevel: 'warning',
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync(join(OUTPUT, 'licences.txt'), [...new Set(folders)].sort().map(noticeOf).join('\n\n'));
}
