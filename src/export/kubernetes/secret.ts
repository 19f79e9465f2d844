import { readFileSync, statSync } from 'node:fs';
import { refuse } from '../target.js';

/** Kubernetes' own limit. */
const MAX_SECRET_BYTES = 1024 ** 2;

/** Gathers one pod's Secret, and gives the references that stand for its values elsewhere. */
export class Secret {
  readonly data: Record<string, string> = {};
  private bytes = 0;

  constructor(
    readonly name: string,
    private readonly stub: string,
  ) {}

  /** As an item of a container's `env`. */
  variable(name: string, text: string) {
    return { name, valueFrom: { secretKeyRef: { name: this.name, key: this.keep(name, { text }) } } };
  }

  /** Gives the key. */
  keep(title: string, content: { text: string } | { localPath: string }): string {
    this.bytes += 'text' in content ? Buffer.byteLength(content.text) : statSync(content.localPath).size;
    if (this.bytes > MAX_SECRET_BYTES) {
      refuse(
        this.stub,
        `with ${title}, its files pass the 1 MiB that a Secret holds. Use smaller ones, or Compose.`,
      );
    }
    const key = `${Object.keys(this.data).length}-${title.replace(/[^\w.-]/g, '_').slice(-200)}`;
    const bytes = 'text' in content ? Buffer.from(content.text) : readFileSync(content.localPath);
    this.data[key] = bytes.toString('base64');
    return key;
  }
}
