import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { glob } from 'tinyglobby';
import { unlessMissing } from '../../base/errors.js';
import type { LaunchFile, Site } from '../../environment/runtime.js';

/** How a file was when both sides last had the same. */
interface Agreed {
  stamp?: string;
  hash: string;
}

const LEADS_OUT = /(^|[\\/])\.\.([\\/]|$)/;

async function stampOf(path: string): Promise<string | undefined> {
  const found = await unlessMissing(stat(path));
  return found && `${found.size}:${found.mtimeMs}`;
}

/** Gives the hash of what it wrote. */
async function write(content: AsyncIterable<Buffer>, path: string): Promise<string> {
  const hash = createHash('sha256');
  async function* hashed() {
    for await (const chunk of content) {
      hash.update(chunk);
      yield chunk;
    }
  }
  await pipeline(hashed(), createWriteStream(path));
  return hash.digest('hex');
}

/** Keeps a folder of this machine and a shared volume alike. Where both changed a file, this machine's wins. */
export class Mirror {
  private readonly agreed = new Map<string, Agreed>();

  constructor(
    private readonly site: Site,
    private readonly volume: string,
    private readonly folder: string,
  ) {}

  /** `pattern` says which files to send. They are sent from copies, since they may be growing. */
  push(pattern = '**'): Promise<void> {
    return this.withScratch(async (scratch) => {
      const files: LaunchFile[] = [];
      const sent = new Map<string, Agreed>();
      for (const path of await glob(pattern, { cwd: this.folder, dot: true, followSymbolicLinks: false })) {
        const stamp = await stampOf(join(this.folder, path));
        if (stamp === this.agreed.get(path)?.stamp) continue;
        const file = await unlessMissing(open(join(this.folder, path)));
        if (!file) continue;
        const localPath = join(scratch, String(files.length));
        sent.set(path, { stamp, hash: await write(file.createReadStream(), localPath) });
        files.push({ path, localPath });
      }
      if (files.length > 0) await this.site.writeShared?.(this.volume, files);
      for (const [path, agreed] of sent) this.agreed.set(path, agreed);
    });
  }

  pull(isWanted: (path: string) => boolean = () => true): Promise<void> {
    return this.withScratch(async (scratch) => {
      const draft = join(scratch, 'draft');
      for await (const { path, content } of this.site.readShared?.(this.volume) ?? []) {
        const hash = await write(content, draft);
        const [target, agreed] = [join(this.folder, path), this.agreed.get(path)];
        if (LEADS_OUT.test(path) || !isWanted(path) || hash === agreed?.hash) continue;
        const stamp = await stampOf(target);
        if (stamp !== undefined && stamp !== agreed?.stamp) continue;
        await mkdir(dirname(target), { recursive: true });
        await rename(draft, target);
        this.agreed.set(path, { stamp: await stampOf(target), hash });
      }
    });
  }

  /** Beside the folder, so that a file can be renamed into it. */
  private async withScratch(work: (scratch: string) => Promise<void>): Promise<void> {
    const scratch = await mkdtemp(join(dirname(this.folder), '.sync-'));
    try {
      await work(scratch);
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }
}
