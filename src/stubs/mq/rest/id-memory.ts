import type { MqId } from '../wire/ids.js';

const GENERATION_SIZE = 50_000;

/**
 * REST shows an id as its 24 bytes alone. When a reply quotes them, this gives back the id as its sender wrote it
 * over AMQP, which is the only form that the sender would recognise.
 */
export class IdMemory {
  private recent = new Map<string, MqId>();
  private older = new Map<string, MqId>();

  remember(id: MqId | undefined): void {
    if (!id?.written) return;
    if (this.recent.size >= GENERATION_SIZE) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(id.hex, id);
  }

  recall(id: MqId | undefined): MqId | undefined {
    if (!id || id.written) return id;
    return this.recent.get(id.hex) ?? this.older.get(id.hex) ?? id;
  }
}
