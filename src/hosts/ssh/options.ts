import type { Progress } from '../../base/progress.js';

export interface SshOptions {
  /** The only key to log in with. */
  sshKey?: string;
  /** Takes the place of the user's known_hosts files. */
  knownHosts?: string;
  /** Trusts and records a key of a host that has none yet. */
  acceptHostKey?: boolean;
  /** The only key that the host may show, as "TYPE BASE64", whatever known_hosts says. */
  pinnedHostKey?: string;
  /** Asks without showing the answer. Resolves to undefined where nobody can answer. */
  askSecret?: (question: string) => Promise<string | undefined>;
  /** Gives up connecting. It has no effect on a connection that is made. */
  signal?: AbortSignal;
  progress: Progress;
}
