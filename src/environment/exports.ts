import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { StubctlError, UsageError } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import { homePath } from '../base/home.js';
import type { ClientTls } from '../tls/material.js';
import { fieldsOf } from './addresses.js';
import { chooseStubs, type EnvironmentRecord } from './record.js';
import { deriveSecret } from './secrets.js';
import { type Variables, variablesOf } from './variables.js';

type Fields = Record<string, string>;

export interface ExportOptions {
  /** None means all. */
  stubs?: string[];
  aws?: boolean;
  /** Give the addresses that work on the environment's own network. */
  inside?: boolean;
}

const certificateFolder = ({ name, secret }: EnvironmentRecord) =>
  homePath('certificates', `${name}-${deriveSecret(secret, ['certificates'], 8)}`);

/** Clients take certificates as files, so they are written on the machine that asks. */
async function certificateFields(
  record: EnvironmentRecord,
  stub: string,
  tls: ClientTls = {},
): Promise<Fields> {
  const fields: Fields = {};
  const parts = { caFile: tls.ca, clientCertFile: tls.cert, clientKeyFile: tls.key };
  for (const [field, pem] of Object.entries(parts)) {
    if (pem === undefined) continue;
    await mkdir(certificateFolder(record), { recursive: true, mode: 0o700 });
    fields[field] = join(certificateFolder(record), `${stub}.${field.replace('File', '')}.pem`);
    await writeAtomically(fields[field], pem);
  }
  return fields;
}

export async function removeCertificates(record: EnvironmentRecord): Promise<void> {
  await rm(certificateFolder(record), { recursive: true, force: true });
}

function awsVariables(stubs: Map<string, Fields>): Variables {
  const stores = [...stubs].filter(([, fields]) => fields.accessKey !== undefined);
  const [first, second] = stores;
  if (!first) throw new UsageError('--aws needs a running s3 stub, and there is none among these.');
  if (second)
    throw new UsageError(`--aws fits more than one stub. Name one: "stubctl env ${first[0]} --aws".`);
  const { url = '', accessKey = '', secretKey = '', region = '', caFile } = first[1];
  return {
    AWS_ENDPOINT_URL: url,
    AWS_ENDPOINT_URL_S3: url,
    AWS_ACCESS_KEY_ID: accessKey,
    AWS_SECRET_ACCESS_KEY: secretKey,
    AWS_REGION: region,
    AWS_DEFAULT_REGION: region,
    ...(caFile && { AWS_CA_BUNDLE: caFile }),
  };
}

/** The variables that point a system under test, or a load tool, at an environment. */
export async function exportVariables(
  record: EnvironmentRecord,
  options: ExportOptions = {},
): Promise<Variables> {
  const running = chooseStubs(record, options.stubs).filter(([, stub]) => !stub.stopped);
  if (running.length === 0)
    throw new StubctlError(`The stubs of "${record.name}" are stopped. Run "stubctl up".`);
  const stubs = new Map<string, Fields>();
  for (const [name, stub] of running) {
    const certificates = await certificateFields(record, name, stub.tls);
    stubs.set(name, { ...fieldsOf(stub, options.inside ? name : undefined), ...certificates });
  }
  const own = [...stubs].map(([name, fields]) => variablesOf(name, fields));
  return Object.assign({}, ...own, options.aws ? awsVariables(stubs) : {});
}
