import { Command, Flags } from '@oclif/core';
import { parseBytes } from '../../base/units.js';
import { checkFlag, exportArgs, exportFlags, exportTo } from '../../cli/export.js';
import { kubernetes } from '../../export/kubernetes/kubernetes.js';

const NAMESPACE = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;
const REGISTRY = /^[\w.-]+(:\d+)?(\/[a-z\d._-]+)*\/?$/;
const SMALLEST_STORAGE_BYTES = 1024 ** 2;

export default class ExportKubernetes extends Command {
  static override summary = 'Write the environment as Kubernetes objects.';
  static override examples = [
    '<%= config.bin %> export kubernetes --engine embedded --registry registry.example.com/perf',
    '<%= config.bin %> export kubernetes --namespace perf --storage 10GB',
  ];
  static override args = exportArgs;
  static override flags = {
    ...exportFlags,
    namespace: Flags.string({ summary: 'One that exists. Default: a new one, stubctl-NAME.' }),
    registry: Flags.string({ summary: 'Where to push the images that must be built.' }),
    storage: Flags.string({
      summary: 'Keep data in volume claims of this size. Default: it ends with its pod.',
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(ExportKubernetes);
    const { namespace, registry, storage } = flags;
    const storageBytes = parseBytes(storage ?? '');
    checkFlag(
      '--namespace',
      namespace,
      (typed) => NAMESPACE.test(typed),
      'lower-case letters, digits and "-"',
    );
    checkFlag(
      '--registry',
      registry,
      (typed) => REGISTRY.test(typed),
      'a prefix such as registry.example.com/team',
    );
    checkFlag(
      '--storage',
      storage,
      () => (storageBytes ?? 0) >= SMALLEST_STORAGE_BYTES,
      'a size such as 10GB',
    );
    const targetFor = (environment: string) => kubernetes({ environment, namespace, registry, storageBytes });
    await exportTo(targetFor, args.stubs, flags);
  }
}
