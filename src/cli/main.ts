import { Config, Errors, flush, run, settings } from '@oclif/core';
import { hasCode, messageOf, StubctlError } from '../base/errors.js';
import { packageFile } from '../base/package.js';
import { nearest } from '../base/suggest.js';

const EXIT_USAGE = 2;

function explainOclif(error: Errors.CLIError, config: Config, [typed = '']: string[]): string {
  if (!/^command .* not found$/.test(error.message)) return error.message;
  const meant = nearest(typed, [...config.commandIDs]);
  return `Unknown command "${typed}". ${meant ? `Did you mean "${meant}"?` : 'See "stubctl --help".'}`;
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
  settings.enableAutoTranspile = false;
  const config = await Config.load({ root: packageFile(), userPlugins: false, devPlugins: false });
  try {
    await run(argv, config);
    await flush();
  } catch (error) {
    process.exitCode = report(error, config, argv);
  }
}
