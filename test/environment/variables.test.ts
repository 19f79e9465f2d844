import { execFileSync } from 'node:child_process';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readableLine } from '../../src/environment/logs.js';
import { FORMATS, variablesOf } from '../../src/environment/variables.js';

it('names a variable after the stub and the field', () => {
  expect(variablesOf('my-mq', { amqpUrl: 'a', user: 'b' })).toEqual({
    STUB_MY_MQ_AMQP_URL: 'a',
    STUB_MY_MQ_USER: 'b',
  });
});

it('keeps any text as text for a real shell', () => {
  const values = fc.sample(fc.string({ unit: fc.constantFrom(...'a $`\'"\\\n;(*~é') }), 200);
  const variables = Object.fromEntries(values.map((value, index) => [`V${index}`, value]));
  const script = `${FORMATS.shell(variables)} printf '%s\\0' ${values.map((_, index) => `"$V${index}"`).join(' ')}`;
  expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(values);
});

it('writes dotenv that dotenv reads back', () => {
  const variables = {
    A: 'http://h:1/x',
    B: 'two words #1',
    C: "it's",
    D: 'line\nbreak',
    E: 'C:\\new "x"',
    F: `'"`,
  };
  expect(parse(FORMATS.dotenv(variables))).toEqual(variables);
});

it('escapes for JMeter and PowerShell', () => {
  expect(FORMATS.jmeter({ A: ' é\\\nx=1' })).toBe('A=\\u0020\\u00e9\\u005c\\u000ax=1\n');
  expect(FORMATS.powershell({ A: "it's $x ’" })).toBe("$env:A = 'it''s $x ’’'\n");
});

it('shows a log line without letting it steer the terminal', () => {
  expect(readableLine('{"level":"warn","time":"T","key":"a b","msg":"x\\u001b[2J"}')).toBe(
    'T warn x\uFFFD[2J key="a b"',
  );
  expect(readableLine('{"level": cut off')).toBe('{"level": cut off');
});
