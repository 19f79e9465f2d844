import type { Typed } from 'rhea';
import { Transaction } from '../broker/transaction.js';
import { codeOf, readSections, SECTION } from '../wire/amqp-sections.js';
import { types } from '../wire/amqp-values.js';
import { ACCEPTED, AmqpError, composite, fieldsOf, isSet, nameOf } from './protocol.js';

const DECLARE_OR_DISCHARGE = 'A coordinator takes "declare" and "discharge" alone.';

/** The section's descriptor comes first, and rhea's reader keeps only that one. This reads past it. */
function commandIn(encoded: Buffer): Typed | undefined {
  const index = readSections(encoded).findIndex((section) => codeOf(section) === SECTION.value);
  if (index < 0) return undefined;
  const reader = new types.Reader(encoded);
  reader.read_n(index);
  reader.read_typecode();
  reader.read();
  return reader.read();
}

/** The local transactions of one connection, each under the link that declared it. */
export class Transactions {
  private readonly open = new Map<string, { transaction: Transaction; coordinator: object }>();
  private declared = 0;

  /** Carries out a message to a coordinator, and gives its outcome. */
  control(coordinator: object, encoded: Buffer): Typed {
    const command = commandIn(encoded);
    const [id, fail] = fieldsOf(command);
    if (nameOf(command) === 'discharge') return this.discharge(id, isSet(fail));
    if (nameOf(command) !== 'declare') throw new AmqpError('amqp:decode-error', DECLARE_OR_DISCHARGE);
    if (isSet(id)) throw new AmqpError('amqp:not-implemented', 'Distributed transactions are not supported.');
    const name = String(++this.declared);
    this.open.set(name, { transaction: new Transaction(), coordinator });
    return composite('declared', [types.wrap_binary(Buffer.from(name))]);
  }

  find(id: Typed | undefined): Transaction {
    const found = this.open.get(String(id?.value));
    if (!found) throw new AmqpError('amqp:transaction:unknown-id', 'This transaction is not open.');
    return found.transaction;
  }

  rollBackAll(coordinator: object): void {
    for (const [name, entry] of this.open) {
      if (entry.coordinator === coordinator && this.open.delete(name)) entry.transaction.rollBack();
    }
  }

  private discharge(id: Typed | undefined, fail: boolean): Typed {
    const transaction = this.find(id);
    const { failure } = transaction;
    this.open.delete(String(id?.value));
    if (fail || failure) transaction.rollBack();
    else transaction.commit();
    // With its own condition: Qpid JMS reports amqp:transaction:rollback as a commit that is in doubt.
    if (failure && !fail) throw failure;
    return ACCEPTED;
  }
}
