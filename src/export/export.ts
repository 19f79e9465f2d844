import { UsageError } from '../base/errors.js';
import { fieldsOf } from '../environment/addresses.js';
import { type EnvironmentRecord, stubTable } from '../environment/record.js';
import { FORMATS, variablesOf } from '../environment/variables.js';
import type { Manifest } from '../manifest/load.js';
import { DEFAULT_BASE_IMAGE } from '../runtimes/docker/spec/worker-image.js';
import type { Kind } from '../stubs/kind.js';
import { writeFolder } from './folder.js';
import { workerImage } from './images.js';
import { placeAll } from './placements.js';
import { RECEIPT_FILE, RECEIPT_FORMAT, type Receipt, readReceipt } from './receipt.js';
import { MODE, SECRETS, type Target } from './target.js';
import { unitsOf } from './units.js';

export interface ExportRequest {
  folder: string;
  force?: boolean;
  signal?: AbortSignal;
}

export interface Exported {
  record: EnvironmentRecord;
  notes: string[];
}

function checkSame(former: Receipt | undefined, name: string, target: Target, folder: string): void {
  if (!former || (former.target === target.name && former.record.name === name)) return;
  const held = `"${former.record.name}" for ${former.target}`;
  throw new UsageError(`${folder} holds the export of ${held}. Choose another --output.`);
}

/** Where one address stands for all replicas, users are told no other. */
function forUsers(record: EnvironmentRecord, { hostOf }: Target): EnvironmentRecord {
  const stubs = Object.entries(record.stubs).map(([name, stub]) => [name, { ...stub, others: undefined }]);
  return hostOf ? { ...record, stubs: stubTable(Object.fromEntries(stubs)) } : record;
}

function commonFiles({ stubs }: EnvironmentRecord) {
  const variables = Object.entries(stubs).map(([name, stub]) => variablesOf(name, fieldsOf(stub)));
  return [
    {
      path: `${SECRETS}/stubs.env`,
      text: FORMATS.dotenv(Object.assign({}, ...variables)),
      mode: MODE.secret,
    },
    { path: '.gitignore', text: `/${SECRETS}/\n/${RECEIPT_FILE}\n`, mode: MODE.open },
  ];
}

/** Writes the chosen stubs for another engine. Into the same folder again, it keeps credentials and ports. */
export async function exportEnvironment(
  manifest: Manifest<Kind>,
  target: Target,
  { folder, force, signal }: ExportRequest,
): Promise<Exported> {
  const { name } = manifest.target;
  const former = await readReceipt(folder);
  checkSame(former, name, target, folder);
  const placed = await placeAll(manifest, target, former?.record);
  const { subnet } = placed.plan.groundwork;
  const baseImage = placed.plan.groundwork.baseImage || DEFAULT_BASE_IMAGE;
  const units = unitsOf(placed, baseImage);
  const { files, notes } = target.render({ name, units, subnet, helper: workerImage(baseImage) });
  const record = forUsers(placed.record, target);
  const receipt = { format: RECEIPT_FORMAT, target: target.name, record } as const;
  await writeFolder(folder, { files: [...files, ...commonFiles(record)], receipt, former, force, signal });
  const expiry =
    manifest.settings.ttl === undefined ? [] : ['An export has no ttl: it runs until you stop it.'];
  return { record, notes: [...notes, ...expiry] };
}
