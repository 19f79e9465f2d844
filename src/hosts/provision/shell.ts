import { StubctlError } from '../../base/errors.js';
import { EXIT } from '../../base/programs.js';
import { shellQuote } from '../../base/quote.js';
import type { CommandResult, SshConnection, SshOptions } from '../ssh/connect.js';

const STEP_LIMIT_S = 900;
const SHOWN_LINES = 8;
/** In the words of sudo, and of sudo-rs, which Ubuntu has from 25.10. */
const WANTS_PASSWORD = /(password|authentication) is required/;
/** A command over SSH gets a short PATH, and tools must speak English for their messages to be recognised. */
const PRELUDE =
  'exec </dev/null; export PATH="$PATH:/usr/local/sbin:/usr/sbin:/sbin:/snap/bin" LC_ALL=C; set -e';

/** Runs a POSIX script on the host. */
export type Shell = (script: string) => Promise<CommandResult>;

const commandFor = (script: string) => `sh -c ${shellQuote(`${PRELUDE}\n${script}`)}`;

export function userShell(connection: SshConnection): Shell {
  return (script) => connection.run(commandFor(script));
}

export function lastWords({ code, stdout, stderr }: CommandResult): string {
  if (code === EXIT.timedOut) return 'It took too long.';
  return (stderr.trim() || stdout.trim() || `Exit code ${code}.`).split('\n').slice(-SHOWN_LINES).join('\n');
}

/** A password goes to sudo's input, so that it is in no command line. */
export async function rootShell(
  connection: SshConnection,
  isRoot: boolean,
  askSecret?: SshOptions['askSecret'],
): Promise<Shell> {
  const { user, hostname } = connection;
  const behind =
    (prefix: string, input?: string): Shell =>
    (script) =>
      connection.run(`${prefix}timeout ${STEP_LIMIT_S} ${commandFor(script)}`, { input });
  if (isRoot) return behind('');

  let shell = behind('env LC_ALL=C sudo -n ');
  let trial = await shell('true');
  if (WANTS_PASSWORD.test(trial.stderr)) {
    const password =
      process.env.STUBCTL_SUDO_PASSWORD || (await askSecret?.(`sudo password of ${user} on ${hostname}:`));
    if (!password) {
      throw new StubctlError(
        `sudo on ${hostname} wants the password of ${user}. Set STUBCTL_SUDO_PASSWORD, or log in as root.`,
      );
    }
    shell = behind("sudo -S -p '' ", `${password}\n`);
    trial = await shell('true');
  }
  if (trial.code === 0) return shell;
  throw new StubctlError(
    `Setting up Docker on ${hostname} needs root, and ${user} cannot use sudo:\n${lastWords(trial)}`,
  );
}
