import { text } from 'node:stream/consumers';
import type { EnvironmentRecord } from '../../environment/record.js';
import { getFiles, putFiles } from './engine/archive.js';
import type { Engine } from './engine/engine.js';
import { CONFLICT, NOT_FOUND, tolerating, unlessGone } from './engine/errors.js';
import { listVolumes, removeContainers, removeVolume, removeVolumes } from './engine/objects.js';
import { MOUNT_POINT } from './images/empty.js';
import { having, labelsOf, nameOf } from './spec/names.js';
import { newestSlot, slotFile } from './spec/slots.js';
import { createHandle, filesInVolume } from './volumes.js';

async function textsOf(files: AsyncIterable<AsyncIterable<Buffer>>): Promise<string[]> {
  const texts: string[] = [];
  for await (const file of files) texts.push(await text(file));
  return texts;
}

/** An environment's record: files in a volume, with a container of the same name as the way in. */
export class RecordStore {
  private readonly name: string;
  /** Of the last record that was read or written. */
  private sequence?: number;
  private hasHandle = false;

  constructor(
    private readonly engine: Engine,
    private readonly environment: string,
  ) {
    this.name = nameOf(environment, 'record');
  }

  async load(): Promise<EnvironmentRecord | undefined> {
    const texts = (await this.read()) ?? (await this.readWithoutHandle());
    const slot = newestSlot(texts, `the volume ${this.name}`);
    this.sequence = slot?.sequence ?? 0;
    return slot?.record;
  }

  async save(record: EnvironmentRecord): Promise<void> {
    // Copied before anything is awaited, since `up` goes on changing it.
    const copy = structuredClone(record);
    if (this.sequence === undefined) await this.load();
    const sequence = (this.sequence ?? 0) + 1;
    const { name, text } = slotFile({ sequence, record: copy });
    const labels = labelsOf(this.environment, 'record');
    if (!this.hasHandle) {
      await tolerating(
        [CONFLICT],
        createHandle(this.engine, this.name, labels, { Name: this.name, Labels: labels }),
      );
      this.hasHandle = true;
    }
    await putFiles(this.engine, this.name, [{ path: `${MOUNT_POINT}/${name}`, text, mode: 0o600 }]);
    this.sequence = sequence;
  }

  async remove(): Promise<void> {
    const { engine, environment } = this;
    const release = async () => {
      for (const part of ['record', 'reader'] as const)
        await removeContainers(engine, having({ environment, part }));
    };
    await removeVolumes(engine, having({ environment, part: 'record' }), release);
    this.hasHandle = false;
  }

  private async read(): Promise<string[] | undefined> {
    const texts = await unlessGone(textsOf(getFiles(this.engine, this.name, MOUNT_POINT)));
    this.hasHandle = texts !== undefined;
    return texts;
  }

  /** "docker system prune" takes the container, and leaves the volume. */
  private async readWithoutHandle(): Promise<string[]> {
    const { engine, environment } = this;
    const [volume] = await listVolumes(engine, having({ environment, part: 'record' }));
    if (!volume) return [];
    const texts = (await unlessGone(textsOf(filesInVolume(engine, environment, volume)))) ?? [];
    // If it was removed in between, our mounting it has made it anew.
    if (texts.length === 0) await tolerating([NOT_FOUND, CONFLICT], removeVolume(engine, volume.Name));
    return texts;
  }
}
