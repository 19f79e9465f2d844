// npm run bench [-- NAME...]: runs bench/NAME.bench.js, or all but the long ones, and sets each figure beside its target.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const SUFFIX = '.bench.js';
const ONLY_WHEN_NAMED = ['soak'];
const all = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const usual = all.filter((name) => !ONLY_WHEN_NAMED.includes(name));
const names = process.argv.length > 2 ? process.argv.slice(2) : usual;
const unknown = names.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is named ${unknown.join(' or ')}. Choose from: ${all.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node.js ${process.versions.node}`);
for (const name of names) {
  const { default: measure } = await import(`./${name}${SUFFIX}`);
  const results = await measure();
  console.log(`\n${name}\n\n| case | measured | target | result |\n|---|---|---|---|`);
  for (const { title, measured, target, met } of results) {
    console.log(`| ${title} | ${measured} | ${target} | ${met ? 'met' : 'missed'} |`);
    if (!met) process.exitCode = 1;
  }
}
