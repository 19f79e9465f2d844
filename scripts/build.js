// Builds dist/: the library as tsc compiles it, dist/bundle/ for what runs inside a stub, dist/bin/ for the CLI,
// and dist/web/ for the browser.

import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Plugin } from '@oclif/core';
import { build } from 'esbuild';
import { bundleConsole } from './build-console.js';
import { writeLicences } from './licences.js';

const BUNDLE = 'dist/bundle';
const KEEPER = join('src', 'runtimes', 'local', 'keeper.entry.ts');
/** Every command loads these, and finding their hundreds of files would take longer than running them. */
const INLINED_IN_CLI = [
  '@oclif/core',
  'dotenv',
  'env-paths',
  'fastest-levenshtein',
  'proper-lockfile',
  'strip-json-comments',
  'yaml',
  'zod',
];
/** ajv-formats builds code with Ajv's own classes, so the two must share one copy of Ajv. */
const BUNDLED_TOGETHER = ['ajv-formats', 'ajv/dist/2020.js'];

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));

const BUNDLING = {
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Less to parse at each start. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 400,
  mainFields: ['module', 'main'],
  loader: { '.wasm': 'file' },
  // Bundled CommonJS packages, and our own code that loads a package on first use, call require().
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
};

async function compile() {
  const tsc = spawn(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck'], {
    stdio: ['ignore', 2, 2],
  });
  const [code] = await once(tsc, 'exit');
  if (code !== 0) process.exit(code ?? 1);
}

const alone = (name) => ({ format: 'cjs', splitting: false, banner: {}, outfile: join(BUNDLE, name) });

function bundlePackages(packages, name) {
  const contents = packages.map((path) => `exports['${path}'] = require('${path}');`).join('\n');
  return build({ ...BUNDLING, ...alone(name), stdin: { contents, resolveDir: '.' } });
}

/** What our code loads on first use, with `require`, gets a file of its own, which a worker need not even parse until then. */
const packagesApart = (results) => ({
  name: 'packages-apart',
  setup({ onResolve, onLoad }) {
    const namespace = 'apart';
    onResolve({ filter: /^[@a-z][^:]*$/ }, ({ path, kind, importer }) =>
      kind === 'require-call' && importer.startsWith(resolve('src')) ? { path, namespace } : undefined,
    );
    onResolve({ filter: /./, namespace }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /./, namespace }, async ({ path }) => {
      const together = BUNDLED_TOGETHER.includes(path) ? BUNDLED_TOGETHER : [path];
      const name = `${basename(together[0], '.js')}.cjs`;
      if (path === together[0]) results.push(await bundlePackages(together, name));
      return { contents: `module.exports = require('./${name}')['${path}'];` };
    });
  },
});

/** One starts beside every process, and as a single CommonJS file it takes a quarter less time to. */
function bundleKeeper() {
  return build({
    ...BUNDLING,
    ...alone('keeper.entry.cjs'),
    entryPoints: [KEEPER],
    define: { 'import.meta.url': '__url' },
    banner: { js: "'use strict'; const __url = require('node:url').pathToFileURL(__filename).href;" },
  });
}

async function bundleWorkers() {
  const entries = sources.filter((path) => /\.(worker|entry)\.ts$/.test(path) && path !== KEEPER);
  const entryPoints = entries.map((path) => ({ in: path, out: basename(path, '.ts') }));
  const apart = [];
  const result = await build({
    ...BUNDLING,
    entryPoints,
    outdir: BUNDLE,
    external: Object.keys(peerDependencies),
    plugins: [packagesApart(apart)],
  });
  writeLicences(BUNDLE, [result, ...apart, await bundleKeeper()]);
  const hash = createHash('sha256');
  for (const name of readdirSync(BUNDLE).sort()) hash.update(name).update(readFileSync(join(BUNDLE, name)));
  writeFileSync(join(BUNDLE, 'hash'), hash.digest('hex'));
}

async function bundleCli() {
  const commands = sources.filter((path) => path.startsWith(join('src', 'commands')) && path.endsWith('.ts'));
  const installed = Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => !INLINED_IN_CLI.includes(name),
  );
  const result = await build({
    ...BUNDLING,
    entryPoints: ['src/cli/main.ts', ...commands],
    outbase: 'src',
    outdir: 'dist/bin',
    // oclif looks for TypeScript, to run commands from source.
    external: [...installed, 'typescript'],
  });
  writeLicences('dist/bin', [result]);
}

/** Without this index oclif imports every command on every start. */
async function indexCommands() {
  const plugin = new Plugin({ root: process.cwd(), ignoreManifest: true, errorOnManifestCreate: true });
  await plugin.load();
  writeFileSync('oclif.manifest.json', JSON.stringify(plugin.manifest));
}

rmSync('oclif.manifest.json', { force: true });
rmSync('dist', { recursive: true, force: true });
await Promise.all([compile(), bundleWorkers(), bundleCli(), bundleConsole()]);
await indexCommands();
