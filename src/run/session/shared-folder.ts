import { mkdir } from 'node:fs/promises';
import { copyTree } from '../../base/files.js';
import type { Site } from '../../environment/runtime.js';
import { SHARED_VOLUME } from '../../stubs/service/server.js';
import { alongside } from '../time.js';
import { Mirror } from './mirror.js';

const SYNC_EVERY_MS = 500;

/** The folder that services and steps share, as this machine sees it: itself, or a mirror of a volume. */
export class SharedFolder {
  readonly path: string;
  private readonly mirror?: Mirror;
  /** Nothing is copied until some container has the volume. */
  private mounted = false;

  constructor(
    site: Site,
    /** Among the results. */
    readonly keptAt: string,
  ) {
    this.path = site.folders?.shared(SHARED_VOLUME.name) ?? keptAt;
    this.mirror = site.folders ? undefined : new Mirror(site, SHARED_VOLUME.name, keptAt);
  }

  async create(from: string | undefined): Promise<void> {
    await mkdir(this.path, { recursive: true });
    if (from !== undefined) await copyTree(from, this.path);
  }

  /** Call it before a container that has the volume starts. */
  async mount(): Promise<void> {
    this.mounted = true;
    await this.mirror?.push();
  }

  async sync(): Promise<void> {
    if (!this.mounted) return;
    await this.mirror?.push();
    await this.mirror?.pull();
  }

  /** For work on this machine: it finds the folder up to date, and what it wrote has arrived when it is done. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    if (!this.mirror || !this.mounted) return work();
    await this.sync();
    const result = await alongside(SYNC_EVERY_MS, () => this.sync(), work);
    await this.mirror.push();
    return result;
  }

  collect(): Promise<void> {
    return this.mirror ? this.sync() : copyTree(this.path, this.keptAt);
  }
}
