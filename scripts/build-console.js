// Bundles the console's pages into dist/web/, with the licence of each package that goes into them.

import { join } from 'node:path';
import { build } from 'esbuild';
import { writeLicences } from './licences.js';

const SOURCE = 'src/console/browser';
const OUTPUT = 'dist/web';

export async function bundleConsole() {
  const result = await build({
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
  writeLicences(OUTPUT, [result]);
}
