// Compiles src/ to dist/, bundles what runs inside a stub into dist/bundle/, and indexes the commands.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Plugin } from '@oclif/core';
import { build } from 'esbuild';

const BUNDLE = 'dist/bundle';

function compile() {
  const tsc = ['node_modules/typescript/bin/tsc', '--noCheck'];
  const { status } = spawnSync(process.execPath, tsc, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

async function bundle() {
  const entries = readdirSync('src', { recursive: true }).filter((name) =>
    /\.(worker|entry)\.ts$/.test(name),
  );
  const { peerDependencies = {} } = JSON.parse(readFileSync('package.json', 'utf8'));
  await build({
    entryPoints: entries.map((name) => ({ in: join('src', name), out: basename(name, '.ts') })),
    outdir: BUNDLE,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: Object.keys(peerDependencies),
    loader: { '.wasm': 'file' },
    // Bundled CommonJS packages still call require() for Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    logLevel: 'warning',
  });
  const hash = createHash('sha256');
  for (const name of readdirSync(BUNDLE).sort()) hash.update(name).update(readFileSync(join(BUNDLE, name)));
  writeFileSync(join(BUNDLE, 'hash'), hash.digest('hex'));
}

/** Without this index oclif imports every command on every start. */
async function indexCommands() {
  const plugin = new Plugin({ root: process.cwd(), ignoreManifest: true, errorOnManifestCreate: true });
  await plugin.load();
  writeFileSync('oclif.manifest.json', JSON.stringify(plugin.manifest));
}

rmSync('oclif.manifest.json', { force: true });
rmSync('dist', { recursive: true, force: true });
compile();
await bundle();
await indexCommands();
