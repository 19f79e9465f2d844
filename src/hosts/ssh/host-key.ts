import type { ServerHostKeyAlgorithm } from 'ssh2';
import { messageOf, StubctlError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { shellQuote } from '../../base/quote.js';
import { appendKnownHost, fingerprintOf, type KnownKey, knownHostLine, knownKeysOf } from './known-hosts.js';
import type { Hop } from './route.js';
import { inTurn } from './turns.js';

const ALGORITHMS: ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
];

export interface HostKeyCheck {
  /** Known types come first, or a host with several keys would show one that looks changed. */
  algorithms: ServerHostKeyAlgorithm[];
  verify(key: string): Promise<void>;
}

function preferring(keys: string[]): ServerHostKeyAlgorithm[] {
  const isKnown = (algorithm: string) =>
    keys.some((key) => key.startsWith(algorithm.startsWith('rsa-') ? 'ssh-rsa ' : `${algorithm} `));
  return [...ALGORITHMS.filter(isKnown), ...ALGORITHMS.filter((algorithm) => !isKnown(algorithm))];
}

function changed({ label, trust }: Hop, key: string, { where }: KnownKey): StubctlError {
  const file = where.replace(/:\d+$/, '');
  return new StubctlError(
    `The host key of ${label} has changed: it shows ${fingerprintOf(key)}, and ${where} holds another. ` +
      'Someone may be listening in. If you know that the host was rebuilt, forget its old key:\n' +
      `  ssh-keygen -R ${shellQuote(trust.name)} -f ${shellQuote(file)}`,
  );
}

async function adopt({ label, trust }: Hop, key: string, progress: Progress): Promise<void> {
  const unknown = `The host key of ${label} is not known: ${fingerprintOf(key)}.`;
  const answer = trust.unknown === 'ask' ? await progress.confirm(`${unknown} Trust it?`) : undefined;
  if (answer === false) throw new StubctlError(`The host key of ${label} was not accepted.`);
  if (!answer && trust.unknown !== 'accept') {
    throw new StubctlError(`${unknown} If that is its key, run again with --accept-host-key.`);
  }
  if (trust.recordIn === undefined) return;
  try {
    await appendKnownHost(trust.recordIn, knownHostLine(trust, key));
  } catch (error) {
    throw new StubctlError(
      `Cannot record the host key in ${trust.recordIn}: ${messageOf(error)}. Name another file with --known-hosts.`,
    );
  }
  progress.note(`Recorded the host key of ${label} in ${trust.recordIn}: ${fingerprintOf(key)}.`);
}

function pinnedCheck({ label }: Hop, pinned: string): HostKeyCheck {
  return {
    algorithms: preferring([pinned]),
    async verify(key) {
      if (key === pinned) return;
      throw new StubctlError(`${label} shows the key ${fingerprintOf(key)}, not the one it was given.`);
    },
  };
}

const isPlain = ({ marker }: KnownKey) => marker === undefined;

/** False for a host that has no entry. A key that is changed or revoked throws. */
function isTrusted(hop: Hop, key: string, entries: KnownKey[]): boolean {
  const revoked = entries.find((entry) => entry.marker === 'revoked' && entry.key === key);
  if (revoked) {
    throw new StubctlError(
      `The host key of ${hop.label} is revoked at ${revoked.where}. It needs a new one.`,
    );
  }
  const known = entries.filter(isPlain);
  if (known.some((entry) => entry.key === key)) return true;
  if (known[0]) throw changed(hop, key, known[0]);
  return false;
}

export async function hostKeyCheck(hop: Hop, progress: Progress): Promise<HostKeyCheck> {
  if (hop.trust.pinned) return pinnedCheck(hop, hop.trust.pinned);
  const read = () => knownKeysOf(hop.trust.name, hop.trust.files);
  const entries = await read();
  return {
    algorithms: preferring(entries.filter(isPlain).map(({ key }) => key)),
    async verify(key) {
      if (isTrusted(hop, key, entries)) return;
      await inTurn(async () => {
        // An earlier turn may have recorded it, as for a jump host that several hosts share.
        if (!isTrusted(hop, key, await read())) await adopt(hop, key, progress);
      });
    },
  };
}
