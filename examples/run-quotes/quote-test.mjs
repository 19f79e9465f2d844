import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

const { STUB_APP_URL, STUBCTL_RESULTS, TAX_PERCENT } = process.env;

const { quantity, totalCents } = await (await fetch(`${STUB_APP_URL}/quote`)).json();
assert.equal(totalCents, quantity * { 20: 300, 0: 250 }[TAX_PERCENT]);
assert.match(readFileSync(`${STUBCTL_RESULTS}/logs/app.log`, 'utf8'), /^Listening/);
console.log(`${quantity} cost ${totalCents} cents.`);
