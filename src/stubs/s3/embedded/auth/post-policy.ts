// The signed policy of a presigned POST.
import { messageOf } from '../../../../base/errors.js';
import { invalidArgument, S3Error } from '../protocol/errors.js';
import { type Account, checkSignature } from './account.js';
import { ALGORITHM, parseCredential } from './claim.js';

/** By lower-case name. */
export type Fields = ReadonlyMap<string, string>;

export interface SizeLimits {
  minBytes: number;
  maxBytes: number;
}

const NEEDS_NO_CONDITION = /^(awsaccesskeyid|signature|x-amz-signature|policy|x-ignore-.*)$/;

const invalid = (why: string) => new S3Error('InvalidPolicyDocument', `Invalid Policy: ${why}`);
const denied = (why: string) => new S3Error('AccessDenied', `Invalid according to Policy: ${why}`);

export function requiredField(fields: Fields, name: string): string {
  const value = fields.get(name);
  if (!value)
    throw invalidArgument(name, '', `Bucket POST must contain a field named '${name}', before the file.`);
  return value;
}

/** Gives the policy's JSON. */
function signedPolicy(fields: Fields, account: Account): string {
  const field = (name: string) => requiredField(fields, name);
  if (fields.has('x-amz-algorithm') || fields.has('x-amz-signature')) {
    if (field('x-amz-algorithm') !== ALGORITHM)
      throw new S3Error('InvalidArgument', `Expected ${ALGORITHM}.`);
    const { accessKey, scope } = parseCredential(
      field('x-amz-credential'),
      field('x-amz-date'),
      'InvalidArgument',
    );
    account.checkAccessKey(accessKey);
    checkSignature(field('x-amz-signature'), account.signV4(scope, field('policy')));
  } else if (fields.has('awsaccesskeyid') || fields.has('signature')) {
    account.checkAccessKey(field('awsaccesskeyid'));
    checkSignature(field('signature'), account.signV2(field('policy')));
  } else {
    throw new S3Error('AccessDenied');
  }
  return Buffer.from(field('policy'), 'base64').toString();
}

function parsePolicy(json: string): { expiration?: unknown; conditions?: unknown } {
  try {
    // A policy may escape a dollar, which JSON does not.
    return JSON.parse(json.replace(/\\./g, (escaped) => (escaped === '\\$' ? '$' : escaped))) ?? {};
  } catch (error) {
    throw invalid(messageOf(error));
  }
}

/** `{ "key": "a" }` is short for `["eq", "$key", "a"]`. */
function asTriple(condition: unknown): [operator: string, first: string, second: string] {
  const pairs = Object.entries(condition ?? {}).flatMap(([name, value]) => ['eq', `$${name}`, value]);
  const [operator, first, second, ...rest]: unknown[] = Array.isArray(condition) ? condition : pairs;
  const isScalar = (value: unknown) => typeof value === 'string' || typeof value === 'number';
  if (![operator, first, second].every(isScalar) || rest.length > 0)
    throw invalid(`${JSON.stringify(condition)} is no condition.`);
  return [String(operator).toLowerCase(), String(first), String(second)];
}

/** Throws unless the form keeps to the policy. The size of the file is for the caller to check. */
export function checkPolicy(json: string, fields: Fields): Partial<SizeLimits> {
  const { expiration, conditions } = parsePolicy(json);
  const expiresMs = /^\d{4}-\d\d-\d\dT.*Z$/.test(String(expiration))
    ? Date.parse(String(expiration))
    : Number.NaN;
  if (Number.isNaN(expiresMs)) throw invalid('It needs an "expiration" such as 2026-01-02T15:04:05Z.');
  if (!Array.isArray(conditions) || conditions.length === 0) throw invalid('It needs "conditions".');
  if (expiresMs <= Date.now()) throw denied('Policy expired.');
  const uncovered = new Set([...fields.keys()].filter((name) => !NEEDS_NO_CONDITION.test(name)));
  let limits = {};
  for (const [operator, first, second] of conditions.map(asTriple)) {
    if (operator === 'content-length-range' && /^\d+$/.test(first) && /^\d+$/.test(second)) {
      limits = { minBytes: Number(first), maxBytes: Number(second) };
      continue;
    }
    const described = JSON.stringify([operator, first, second]);
    if (operator !== 'eq' && operator !== 'starts-with') throw invalid(`${described} is no condition.`);
    const name = first.slice(1).toLowerCase();
    const value = fields.get(name) ?? '';
    const holds = operator === 'eq' ? value === second : value.startsWith(second);
    if (!first.startsWith('$') || !holds) throw denied(`Policy Condition failed: ${described}`);
    uncovered.delete(name);
  }
  if (uncovered.size > 0) throw denied(`Extra input fields: ${[...uncovered].join(', ')}`);
  return limits;
}

export function authenticateForm(fields: Fields, account: Account): Partial<SizeLimits> {
  return checkPolicy(signedPolicy(fields, account), fields);
}
