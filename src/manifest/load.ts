import type { z } from 'zod';
import type { Attachment } from './attachment.js';
import { unknownKey } from './issues.js';
import type { ManifestFile } from './locate.js';
import { checkStubNames } from './names.js';
import { type OutlinedStub, outline, withDependencies } from './outline.js';
import { flagValue, type KeyFlag, withKeyFlags, withSettings } from './overrides.js';
import { type Problem, throwIfAny } from './problems.js';
import { readManifest } from './read.js';
import { type CommonKeys, commonStubKeys, RUN_KEYS, type Settings, settingKeys } from './schema.js';
import { type Findings, Source } from './source.js';
import type { Declared, KeyValue, KindSyntax, LoadContext } from './syntax.js';
import { type Target, type TargetFlags, targetIn } from './target.js';
import { type Node, withValue } from './tree.js';

const MAX_STUBS = 200;

export interface ManifestRequest extends TargetFlags {
  file: ManifestFile;
  /** `NAME=value`. */
  variables?: string[];
  /** The stubs that the user named. None means all. */
  stubs?: string[];
  /** `STUB.KEY=VALUE`. */
  settings?: string[];
  keyFlags?: KeyFlag[];
  ttl?: string;
  baseImage?: string;
}

export interface Stub<Kind extends KindSyntax> extends OutlinedStub<Kind> {
  config: unknown;
  tunables: Record<string, KeyValue>;
  resources: CommonKeys['resources'];
  /** Absent for one. */
  replicas?: number;
  attachments: Attachment[];
}

export interface Manifest<Kind extends KindSyntax> {
  target: Target;
  settings: Settings;
  /** Each after those that it depends on. */
  stubs: Stub<Kind>[];
  /** The stubs that the user named, and what they depend on. */
  chosen: ReadonlySet<string>;
}

/** Key by key, so that one bad value does not hide the next. An empty value counts as none. */
export function parseKeys<Keys extends z.ZodRawShape>(
  source: Source,
  keys: Keys,
): Declared<Keys> | undefined {
  const problemsBefore = source.findings.problems.length;
  const entries = Object.entries(keys).map(([key, schema]) => [
    key,
    source.at(key).orNothing().parse(schema),
  ]);
  return source.findings.problems.length === problemsBefore ? Object.fromEntries(entries) : undefined;
}

export function refuseOtherKeys(source: Source, known: string[]): void {
  for (const key of source.keys) if (!known.includes(key)) source.at(key).keyProblem(unknownKey(key, known));
}

function checkStubCount(stubs: Source): void {
  const count = stubs.keys.length;
  if (count === 0) stubs.problem('Expected a map of at least one stub. "stubctl init" writes an example.');
  if (count <= MAX_STUBS) return;
  stubs.keyProblem(`There are ${count} stubs, and the limit is ${MAX_STUBS}. Split them among environments.`);
  throwIfAny(stubs.findings.problems);
}

function replicaCount({ name, replicable }: KindSyntax, wanted: number, source: Source): number {
  if (wanted === 1 || replicable === true) return wanted;
  const why = replicable?.whyNot ?? 'Its copies would not share their state.';
  source.problem(`A stub of kind ${name} cannot have replicas. ${why}`);
  return 1;
}

/** What is the same for all that is loaded beside these stubs. */
export function contextOver(
  loaded: ReadonlyMap<string, Stub<KindSyntax>>,
  stubs: string[],
  target: Target,
): Omit<LoadContext, 'name' | 'replicas' | 'dependsOn'> {
  const containers = target.runtime !== 'local';
  return {
    containers,
    stubs,
    configOf(kind, name) {
      const stub = loaded.get(name);
      // The names agree, so the config is what this kind's `load` returned.
      return stub?.kind.name === kind.name ? (stub.config as never) : undefined;
    },
    fieldsOf(name) {
      const stub = loaded.get(name);
      return stub?.kind.fields?.(stub.config, { name, containers });
    },
  };
}

async function loadStubs<Kind extends KindSyntax>(
  outlined: OutlinedStub<Kind>[],
  stubs: Source,
  target: Target,
) {
  const loaded = new Map<string, Stub<Kind>>();
  const shared = contextOver(loaded, stubs.keys, target);
  for (const stub of outlined) {
    const { name, kind } = stub;
    const attachments: Attachment[] = [];
    const source = stubs.at(name).attachingTo(attachments);
    refuseOtherKeys(source, ['kind', ...Object.keys(kind.keys), ...Object.keys(commonStubKeys)]);
    const common = parseKeys(source, commonStubKeys);
    const declared = parseKeys(source, kind.keys);
    const count = replicaCount(kind, common?.replicas ?? 1, source.at('replicas'));
    const context = { ...shared, name, replicas: count, dependsOn: stub.dependsOn };
    const config = declared && (await kind.load(declared, source, context));
    if (config === undefined) continue;
    const tunable = (key: string) => [key, { written: source.at(key).value, value: declared?.[key] }];
    const tunables = Object.fromEntries(kind.tunable?.map(tunable) ?? []);
    const replicas = count > 1 ? count : undefined;
    loaded.set(name, { ...stub, config, tunables, attachments, replicas, resources: common?.resources });
  }
  return [...loaded.values()];
}

/** Adds what is wrong to `problems`, and then gives a manifest that is only good for finding more. */
export async function checkManifest<Kind extends KindSyntax>(
  { tree: written, problems }: { tree: Node; problems: Problem[] },
  request: ManifestRequest,
  kinds: readonly Kind[],
): Promise<Manifest<Kind>> {
  const findings: Findings = { problems, attachments: [] };
  let tree = withSettings(written, request.settings ?? []);
  if (request.ttl !== undefined) tree = withValue(tree, ['ttl'], flagValue('--ttl', request.ttl));

  const root = Source.of(tree, findings);
  refuseOtherKeys(root, [...Object.keys(settingKeys), 'stubs', ...RUN_KEYS]);
  const target = targetIn(tree, request.file, request, problems);
  // `targetIn` has checked the runtime, which a flag may have replaced.
  const { runtime: _, ...otherKeys } = settingKeys;
  const settings: Settings = parseKeys(root, otherKeys) ?? {};
  if (target.runtime === 'swarm' && (settings.bind ?? '0.0.0.0') !== '0.0.0.0')
    root
      .at('bind')
      .problem('Swarm publishes ports on every address of a node. Remove "bind", and use a firewall.');
  checkStubCount(root.at('stubs'));
  const outlined = outline(root.at('stubs'), kinds);

  const named = request.stubs?.length ? request.stubs : root.at('stubs').keys;
  const chosen = withDependencies(
    named,
    (name) => outlined.find((stub) => stub.name === name)?.dependsOn ?? [],
  );
  if (problems.length === 0) {
    checkStubNames(named, root.at('stubs').keys);
    const chosenStubs = outlined.filter(({ name }) => chosen.has(name));
    tree = withKeyFlags(tree, request.keyFlags ?? [], chosenStubs);
  }

  const stubs = await loadStubs(outlined, Source.of(tree, findings).at('stubs'), target);
  return {
    target,
    settings: { ...settings, baseImage: request.baseImage || settings.baseImage },
    stubs,
    chosen,
  };
}

/** Reads and checks a manifest and the files that it names. Throws one `ProblemsError` with all that is wrong. */
export async function loadManifest<Kind extends KindSyntax>(
  request: ManifestRequest,
  kinds: readonly Kind[],
): Promise<Manifest<Kind>> {
  const { tree, problems: unset } = await readManifest(request.file, request.variables);
  // A variable that only a suite needs is no reason to keep the stubs from starting.
  const problems = unset.filter(({ path }) => !RUN_KEYS.some((key) => key === path[0]));
  const manifest = await checkManifest({ tree, problems }, request, kinds);
  throwIfAny(problems);
  return manifest;
}
