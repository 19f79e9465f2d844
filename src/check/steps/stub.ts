import { z } from 'zod';
import { variablesOf } from '../../environment/variables.js';
import type { Peer } from '../../worker/spec.js';
import { textOf } from '../json.js';
import type { Context } from '../plugin.js';
import { pemOf } from './files.js';

export const stubKeys = {
  stub: z
    .string()
    .optional()
    .describe('A stub of the environment, which gives the address and the credentials.'),
  caFile: z.string().optional().describe('The authority to trust.'),
  clientCertFile: z.string().optional().describe('For mutual TLS.'),
  clientKeyFile: z.string().optional().describe('For mutual TLS.'),
};

/** Each of `names` comes from the key of that name, or else from the stub's variable. One of `addresses` must. */
export async function peerOf(
  input: { stub?: string } & Record<string, unknown>,
  addresses: string[],
  names: string[],
  context: Context,
): Promise<Peer> {
  const { stub } = input;
  const ofStub = (name: string) =>
    stub && context.variable(Object.keys(variablesOf(stub, { [name]: '' })).join());
  const known = [...addresses, ...names, ...Object.keys(stubKeys)].map((name) => [
    name,
    textOf(input[name] ?? ofStub(name)),
  ]);
  const fields: Record<string, string> = Object.fromEntries(known.filter(([, value]) => value));
  if (!addresses.some((name) => fields[name])) {
    const lacking = `No stub "${stub}" of this kind is up. Check its name, and "stubctl status".`;
    throw new Error(stub ? lacking : `Give "stub", or "${addresses[0]}".`);
  }
  const files = [fields.caFile, fields.clientCertFile, fields.clientKeyFile];
  const [ca, cert, key] = await Promise.all(files.map((file) => pemOf(file, context)));
  return { fields, tls: { ca, cert, key } };
}
