import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { OVERTAKEN, waitForLock } from '../../environment/locking.js';
import type { Engine } from './engine/engine.js';
import { unlessGone } from './engine/errors.js';
import { listVolumes, removeVolume, type VolumeInfo } from './engine/objects.js';
import { checkFormat, having, LABEL, labelsOf, nameOf } from './spec/names.js';

const RENEW_EVERY_MS = 2000;
const STALE_AFTER_MS = 15_000;
const RETRY_MS = { least: 100, most: 600 };

const madeAt = ({ CreatedAt }: VolumeInfo) => Date.parse(CreatedAt ?? '');

/**
 * A lock made of claims, which are empty volumes. A contender makes a claim and then lists them all: of two at once,
 * at least one sees the other's and withdraws. The holder keeps making new claims, and one that is much older than a
 * contender's own is a dead holder's. Both times are the engine's, so the clients' clocks do not matter.
 */
export class HostLock {
  private readonly prefix: string;
  private readonly claims: string[] = [];
  private readonly released = new AbortController();
  private made = 0;
  private renewing?: Promise<void>;
  private failure?: unknown;

  constructor(
    private readonly engine: Engine,
    private readonly environment: string,
  ) {
    this.prefix = nameOf(environment, 'lock', randomBytes(6).toString('hex'));
  }

  async acquire(progress: Progress, signal?: AbortSignal): Promise<void> {
    const attempt = async () => {
      const hasWon = await this.contend();
      if (!hasWon) await this.withdraw();
      return hasWon;
    };
    await waitForLock(attempt, { progress, signal, pauseMs: () => randomInt(RETRY_MS.least, RETRY_MS.most) });
    this.renewing = this.keepRenewing().catch((error) => {
      this.failure = error;
    });
  }

  /** To be called before a change: a holder that stalled must not write over its successor's work. */
  async confirm(): Promise<void> {
    if (this.failure) throw this.failure;
    if (!(await this.list()).some(({ Name }) => this.isOwn(Name))) throw new StubctlError(OVERTAKEN);
  }

  async release(): Promise<void> {
    this.released.abort();
    await this.renewing;
    // With the engine out of reach the claims expire, and the error that matters is the work's own.
    await this.withdraw().catch(() => undefined);
  }

  private async contend(): Promise<boolean> {
    await this.claim();
    const all = await this.list();
    const own = all.find(({ Name }) => this.isOwn(Name));
    const others = all.filter((claim) => claim !== own);
    if (!own || others.some((other) => Math.abs(madeAt(own) - madeAt(other)) < STALE_AFTER_MS)) return false;
    await Promise.all(others.map(({ Name }) => unlessGone(removeVolume(this.engine, Name))));
    // Their holder may have woken and claimed again since the list.
    return others.length === 0 || (await this.list()).every(({ Name }) => this.isOwn(Name));
  }

  private async keepRenewing(): Promise<void> {
    const { signal } = this.released;
    for (;;) {
      await sleep(RENEW_EVERY_MS, undefined, { signal });
      const previous = this.claims.at(-1);
      await this.claim();
      if (!(await this.list()).some(({ Name }) => Name === previous)) {
        await this.withdraw();
        throw new StubctlError(OVERTAKEN);
      }
      // Two stay, so that a list that is under way cannot miss both the old and the new.
      await this.withdraw(2);
    }
  }

  private async claim(): Promise<void> {
    const Name = `${this.prefix}-${this.made++}`;
    this.claims.push(Name);
    await this.engine.call((docker) =>
      docker.createVolume({ Name, Labels: labelsOf(this.environment, 'lock') }),
    );
  }

  private async withdraw(keep = 0): Promise<void> {
    const names = this.claims.splice(0, Math.max(0, this.claims.length - keep));
    await Promise.all(names.map((name) => unlessGone(removeVolume(this.engine, name))));
  }

  private async list(): Promise<VolumeInfo[]> {
    const claims = await listVolumes(this.engine, having({ environment: this.environment, part: 'lock' }));
    for (const { Name, Labels } of claims) checkFormat(Labels[LABEL.format], `The lock ${Name}`);
    return claims;
  }

  private isOwn(name: string): boolean {
    return name.startsWith(this.prefix);
  }
}
