import { Config, Errors, flush, run, settings } from '@oclif/core';
import { hasCode, messageOf, StubctlError } from '../base/errors.js';
import { packageFile } from '../base/package.js';
import { nearest } from '../base/suggest.js';

const EXIT_USAGE = 2;

function explainOclif({ message }: Errors.CLIError, config: Config, [first = '', second]: string[]): string {
  if (/^command .* not found$/.test(message)) {
    const known = config.commands.filter(({ hidden }) => !hidden).map(({ id }) => id.replaceAll(':', ' '));
    const typed = config.findTopic(first) && second ? `${first} ${second}` : first;
    const meant = nearest(typed, known);
    return `Unknown command "${typed}". ${meant ? `Did you mean "${meant}"?` : 'See "stubctl --help".'}`;
  }
  const command = config.findCommand(`${first}:${second}`) ?? config.findCommand(first);
  const help = `See "stubctl ${command?.id.replaceAll(':', ' ') ?? first} --help".`;
  const [, flag] = /^Nonexistent flags?: ([^\s,=]+)/.exec(message) ?? [];
  if (flag === undefined) return message.replace('See more help with --help', help);
  const meant = nearest(flag, Object.keys(command?.flags ?? {}));
  return `Unknown flag ${flag}. ${meant ? `Did you mean --${meant}?` : help}`;
}

/** The one exit for errors. A stack trace is shown only under STUBCTL_DEBUG. */
function report(error: unknown, config: Config, argv: string[]): number {
  if (error instanceof Errors.ExitError) return error.oclif.exit ?? 0;
  if (process.env.STUBCTL_DEBUG) console.error(error);
  if (error instanceof Errors.CLIError) {
    console.error(`Error: ${explainOclif(error, config, argv)}`);
    return EXIT_USAGE;
  }
  if (error instanceof StubctlError) {
    // Lines that start with their file and position are left so, for editors to jump to.
    console.error('problems' in error ? error.message : `Error: ${error.message}`);
    return error.exitCode;
  }
  console.error(`Error: ${messageOf(error)}\nSet STUBCTL_DEBUG=1 to see where it happened.`);
  return 1;
}

export async function main(argv: string[]): Promise<void> {
  process.stdout.on('error', (error) => {
    // The reader has seen enough, as `head` does.
    if (hasCode(error, 'EPIPE')) process.exit(0);
    throw error;
  });
  // A terminal that was closed must not end a roll-back half way.
  process.stderr.on('error', () => undefined);
  settings.enableAutoTranspile = false;
  const config = await Config.load({ root: packageFile(), userPlugins: false, devPlugins: false });
  try {
    await run(argv, config);
    await flush();
  } catch (error) {
    process.exitCode = report(error, config, argv);
  }
}
