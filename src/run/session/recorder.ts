import { appendFileSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Environment } from '../../environment/control.js';
import { LOG_LINES_SHOWN, logsOf, readableLine } from '../../environment/logs.js';
import { processesOf } from '../../environment/status.js';

export const LOGS_FOLDER = 'logs';

export interface StubOutcome {
  name: string;
  /** Someone else's program, such as a service. */
  isServer: boolean;
  /** Of the last time that it ended. */
  exitCode?: number;
  lastLines: string[];
}

/** Keeps each stub's output and exit code in files, where tests can read them while they run. */
export class Recorder {
  private readonly folder: string;
  private readonly exitCodes = new Map<string, number>();
  private readonly following = new AbortController();
  private followers: Promise<PromiseSettledResult<void>[]> = Promise.resolve([]);

  constructor(
    private readonly environment: Environment,
    resultsFolder: string,
  ) {
    this.folder = join(resultsFolder, LOGS_FOLDER);
  }

  /** Resolves once all that they have logged so far is in their files. */
  async follow(stubs: string[]): Promise<void> {
    const counts = await Promise.all(stubs.map(async (stub) => (await this.writeLog(stub)).length));
    this.followers = Promise.allSettled(stubs.map((stub, index) => this.append(stub, counts[index] ?? 0)));
  }

  /** Gives the exit codes so far. */
  async noteExits(): Promise<ReadonlyMap<string, number>> {
    const processes = await this.environment.site.processes();
    for (const [name, stub] of Object.entries(this.environment.record.stubs)) {
      const exitCode = processesOf(name, stub, processes)[0]?.exitCode;
      if (exitCode === undefined || exitCode === this.exitCodes.get(name)) continue;
      this.exitCodes.set(name, exitCode);
      await this.write(`${name}.exit-code`, `${exitCode}\n`);
    }
    return this.exitCodes;
  }

  /** Reads every log again, whole, so whatever became of following it is of no account. */
  async finish(): Promise<StubOutcome[]> {
    await this.stopFollowing();
    await this.noteExits();
    const outcomes = Object.entries(this.environment.record.stubs).map(async ([name, { roles }]) => ({
      name,
      isServer: roles.includes('server'),
      exitCode: this.exitCodes.get(name),
      lastLines: (await this.writeLog(name)).slice(-LOG_LINES_SHOWN).map(readableLine),
    }));
    return Promise.all(outcomes);
  }

  async stopFollowing(): Promise<void> {
    this.following.abort();
    await this.followers;
  }

  private async writeLog(stub: string): Promise<string[]> {
    const lines: string[] = [];
    for await (const { line } of logsOf(this.environment, [stub], {})) lines.push(line);
    await this.write(`${stub}.log`, lines.map((line) => `${line}\n`).join(''));
    return lines;
  }

  private async append(stub: string, written: number): Promise<void> {
    let count = 0;
    for await (const { line } of logsOf(this.environment, [stub], { follow: this.following.signal }))
      if (++count > written) appendFileSync(join(this.folder, `${stub}.log`), `${line}\n`);
  }

  private async write(name: string, text: string): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await writeFile(join(this.folder, name), text);
  }
}
