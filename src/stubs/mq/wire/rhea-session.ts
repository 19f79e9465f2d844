// Two corrections to a session of rhea 3.0.5. They reach into its internals, which is why its version is pinned.
import rhea, { type Delivery, type Session } from 'rhea';

interface Internals {
  incoming: { updated: Delivery[]; process(session: Session): void };
  _process(): void;
  on_transfer(frame: { performative: { message_format: number } }): void;
}

/** rhea decodes format 0, and hands over any other as it came. */
const UNDECODED_FORMAT = 1;

const isAccepted = (delivery?: Delivery) => rhea.message.is_accepted(delivery?.state ?? {});

/** Acceptances that follow each other stay together, and any other outcome stands alone. */
function runsOf(deliveries: Delivery[]): Delivery[][] {
  const runs: Delivery[][] = [];
  for (const delivery of deliveries) {
    const run = runs.at(-1);
    if (run && isAccepted(run[0]) && isAccepted(delivery)) run.push(delivery);
    else runs.push([delivery]);
  }
  return runs;
}

/**
 * Of two deliveries that are settled in one tick, rhea reports the second with the outcome of the first,
 * so a released message is lost as accepted. After this call, settle the session's deliveries in any order.
 */
export function keepOutcomesApart(session: Session): void {
  const internals = session as unknown as Internals;
  const process = internals._process.bind(session);
  internals._process = () => {
    const { incoming } = internals;
    for (const run of runsOf(incoming.updated)) {
      incoming.updated = run;
      incoming.process(session);
    }
    process();
  };
}

/** Makes `context.message` the bytes for `decodeAmqp`, since rhea's decoding forgets the types of ids and numbers. */
export function receiveBytes(session: Session): void {
  const internals = session as unknown as Internals;
  const onTransfer = internals.on_transfer.bind(session);
  internals.on_transfer = (frame) => {
    frame.performative.message_format = UNDECODED_FORMAT;
    onTransfer(frame);
  };
}
