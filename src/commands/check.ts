import { Args, Command, Flags } from '@oclif/core';
import { StubctlError } from '../base/errors.js';
import { catalogueOf } from '../check/catalogue.js';
import { registryWith, runChecks } from '../check/check.js';
import { describeRemark, summaryOf } from '../check/results.js';
import { optionsFrom } from '../check/settings.js';
import { describeCase, describeCatalogue } from '../cli/check-view.js';
import { withRuntime } from '../cli/connect.js';
import { type EnvironmentFlags, environmentFlags, repeatable } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { print, printJson, terminal } from '../cli/terminal.js';
import { openEnvironment } from '../environment/access.js';
import { exportVariables } from '../environment/exports.js';

const LINGER_MS = 2000;

/** Only an environment that a flag names has to be there. */
async function environmentVariables(flags: EnvironmentFlags): Promise<Record<string, string>> {
  const named = flags.name ?? flags.file ?? flags.host;
  try {
    return await withRuntime(flags, async (runtime, name) => {
      const record = named ? (await openEnvironment(runtime, name)).record : await runtime.site(name).load();
      const isUp = record && (named || Object.values(record.stubs).some(({ stopped }) => !stopped));
      return isUp ? exportVariables(record) : {};
    });
  } catch (error) {
    if (named || !(error instanceof StubctlError)) throw error;
    terminal.note(`Warning: going on without the environment's variables. ${error.message}`);
    return {};
  }
}

/** A plug-in or a client may leave a socket or a timer open, which must not hold a pipeline up. */
function leaveSoon(): void {
  setTimeout(() => process.stdout.write('', () => process.exit()), LINGER_MS).unref();
}

export default class Check extends Command {
  static override summary = "Run declarative test suites, in Venom's format.";
  static override examples = [
    '<%= config.bin %> check checks/',
    '<%= config.bin %> check orders.yml --var url=http://localhost:3000 --output-dir reports',
    '<%= config.bin %> check --list-steps',
  ];
  static override args = {
    files: Args.string({
      description: 'Suites, folders of them or patterns. Default: this folder.',
      multiple: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    ...environmentFlags,
    var: Flags.string({ summary: 'A variable for the suites.', helpValue: 'NAME=value', ...repeatable }),
    'var-from-file': Flags.string({
      summary: 'A YAML or JSON map of variables.',
      helpValue: 'FILE',
      ...repeatable,
    }),
    'lib-dir': Flags.string({
      summary: 'Where executors are, besides lib/ here and beside a suite.',
      helpValue: 'FOLDER',
    }),
    format: Flags.string({ summary: 'A report to write: xml, json, yaml, tap or html.', ...repeatable }),
    'output-dir': Flags.string({
      summary: 'Where reports go. Without --format, that is xml.',
      helpValue: 'FOLDER',
    }),
    'html-report': Flags.boolean({ summary: 'Write the html report too.' }),
    'stop-on-failure': Flags.boolean({ summary: 'End a suite with its first failed step.' }),
    parallel: Flags.integer({ summary: 'How many suites run at once. Default: 1.', min: 1 }),
    plugin: Flags.string({
      summary: 'A package or a file that adds steps, sensors, assertions or reports.',
      ...repeatable,
    }),
    verbose: Flags.boolean({ char: 'v', summary: 'Show every step and its result.' }),
    'list-steps': Flags.boolean({ summary: 'Describe the steps and sensors, and run nothing.' }),
    'no-environment': Flags.boolean({ summary: "Do not look for an environment's variables." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Check);
    const settings = {
      variables: flags.var,
      variables_files: flags['var-from-file']?.flatMap((files) => files.split(',')),
      lib_dir: flags['lib-dir'],
      format: flags.format?.join(),
      output_dir: flags['output-dir'],
      html_report: flags['html-report'],
      stop_on_failure: flags['stop-on-failure'],
      parallel: flags.parallel,
      plugins: flags.plugin,
      verbosity: flags.verbose ? 1 : undefined,
    };
    const options = await optionsFrom(settings, ({ origin: file, line }, message) =>
      terminal.note(`Warning: ${describeRemark({ file, line, message })}`),
    );
    if (flags['list-steps']) {
      const catalogue = catalogueOf(await registryWith(options.plugins));
      return flags.json ? printJson(catalogue) : print(describeCatalogue(catalogue));
    }
    const variables = {
      ...(flags['no-environment'] ? {} : await environmentVariables(flags)),
      ...options.variables,
    };
    const run = await interruptible((signal) =>
      runChecks(args.files?.length ? args.files : ['.'], {
        ...options,
        variables,
        signal,
        onCase: (result, file) => flags.json || print(describeCase(result, file, options.verbose)),
      }),
    ).finally(leaveSoon);
    for (const warning of run.suites.flatMap(({ warnings }) => warnings))
      terminal.note(`Warning: ${describeRemark(warning)}`);
    if (flags.json) printJson(run);
    else print(`\n${summaryOf(run)}`);
    if (run.status === 'FAIL') process.exitCode = 1;
  }
}
