import { compileBodyMatcher } from '../../../behaviour/match/body.js';
import { compileMatcher } from '../../../behaviour/match/matcher.js';
import type { Match } from './config.js';
import { DESCRIPTOR_FIELDS, type DescriptorField, type Request } from './request.js';

type Test = (request: Request) => boolean;

function descriptorTests(match: Match): Test[] {
  return Object.entries(DESCRIPTOR_FIELDS).flatMap(([key, field]): Test[] => {
    const matcher = match[key as DescriptorField];
    const test = matcher && compileMatcher(matcher);
    return test ? [({ fields }) => test(String(fields[field]))] : [];
  });
}

function propertyTests({ properties = {} }: Match): Test[] {
  return Object.entries(properties).map(([name, matcher]) => {
    const test = compileMatcher(matcher);
    return ({ fields }) => test(String(fields.Properties.get(name) ?? ''));
  });
}

function byteTests({ bytes = [] }: Match): Test[] {
  return bytes.map(({ offset, hex }) => {
    const wanted = Buffer.from(hex, 'hex');
    return (request) => wanted.equals(request.bytes.subarray(offset, offset + wanted.length));
  });
}

/** The body comes last, since it costs the most to read. */
export function compileMatch(match: Match = {}): Test {
  const tests = [...descriptorTests(match), ...propertyTests(match), ...byteTests(match)];
  const body = match.body && compileBodyMatcher(match.body);
  if (body) tests.push(({ text, message }) => body(text, message.contentType));
  return (request) => tests.every((test) => test(request));
}
