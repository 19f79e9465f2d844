import { Args, Command, Flags } from '@oclif/core';
import { StubctlError, UsageError } from '../base/errors.js';
import { environmentFlags, repeatable } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { withManifestFile } from '../cli/manifest.js';
import { reportView } from '../cli/report-view.js';
import { StepOutput } from '../cli/run-output.js';
import { jobAsJson, jobsView, resultNote, runView } from '../cli/run-view.js';
import { sshOptions } from '../cli/ssh-flags.js';
import { print, printJson, terminal } from '../cli/terminal.js';
import { durationFlag } from '../cli/values.js';
import { loadProject } from '../run/load/project.js';
import type { RunResult } from '../run/results/results.js';
import { type RunOptions, runJobs } from '../run/run.js';
import { selectJobs } from '../run/select.js';

/** A reader that has seen enough, as `head` does, ends the run like Ctrl-C, so that it still cleans up. */
function orOutputClosed(signal: AbortSignal): AbortSignal {
  const closed = new AbortController();
  process.stdout
    .removeAllListeners('error')
    .on('error', () => closed.abort(new StubctlError('Interrupted.')));
  return AbortSignal.any([signal, closed.signal]);
}

function exitCodeOf({ status, suites }: RunResult, hasCommand: boolean): number {
  if (status === 'passed') return 0;
  return (hasCommand && suites.find((suite) => suite.status === 'failed')?.exitCode) || 1;
}

export default class Run extends Command {
  static override summary =
    'Bring up a fresh environment, run a command or suites against it, and remove it.';
  static override description =
    'What follows "--" is the test, and its exit code is this command\'s. It cleans up whatever happens.';
  static override examples = [
    '<%= config.bin %> run -- npm test',
    '<%= config.bin %> run smoke --keep',
    '<%= config.bin %> run --tag nightly --parallel 4 --junit reports/junit.xml',
  ];
  static override args = {
    suites: Args.string({
      description: 'The suites to run. Default: all.',
      multiple: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    ...environmentFlags,
    tag: Flags.string({ char: 't', summary: 'Run the suites that have this tag.', ...repeatable }),
    matrix: Flags.string({
      summary: 'Run only the combinations with this value.',
      helpValue: 'NAME',
      ...repeatable,
    }),
    list: Flags.boolean({ summary: 'Show what would run, and run nothing.' }),
    parallel: Flags.integer({ char: 'p', summary: 'How many run at once.', min: 1, max: 64, default: 1 }),
    keep: Flags.boolean({ summary: 'Leave the environment of a failed suite or state up.' }),
    cache: Flags.boolean({
      summary: 'Use saved states. --no-cache builds them again.',
      default: true,
      allowNo: true,
    }),
    stub: Flags.string({ summary: 'Start only this stub, and what it depends on.', ...repeatable }),
    state: Flags.string({ summary: 'Start from this state.' }),
    timeout: Flags.string({ summary: "The time for each test, such as 10m. Default: the suite's, or 1h." }),
    set: Flags.string({ summary: 'Change any key of a stub.', helpValue: 'STUB.KEY=VALUE', ...repeatable }),
    aws: Flags.boolean({ summary: 'Give commands the standard AWS variables too.' }),
    'fail-if-saturated': Flags.boolean({ summary: 'Fail a suite if a stub did not keep up.' }),
    results: Flags.string({
      summary: 'Where each run gets a folder. Default: stubctl-results, beside the manifest.',
      helpValue: 'FOLDER',
      env: 'STUBCTL_RESULTS_FOLDER',
    }),
    junit: Flags.string({ summary: 'Write the JUnit report here too.', helpValue: 'FILE' }),
  };

  async run(): Promise<void> {
    const dashes = this.argv.indexOf('--');
    const command = dashes < 0 ? undefined : this.argv.slice(dashes + 1);
    const { args, flags } = await this.parse(Run, dashes < 0 ? this.argv : this.argv.slice(0, dashes));
    if (command?.length === 0)
      throw new UsageError('Give a command after "--", as in "stubctl run -- npm test".');
    const { json, parallel, keep, cache, aws, results, junit, owner, state, matrix } = flags;
    const timeoutMs = durationFlag('--timeout', flags.timeout);
    const project = await withManifestFile(flags, (request) =>
      loadProject({ ...request, command, settings: flags.set }),
    );
    const selection = { suites: args.suites, tags: flags.tag, stubs: flags.stub, matrix, state, timeoutMs };
    const jobs = selectJobs(project, selection);
    if (flags.list) return json ? printJson({ suites: jobs.map(jobAsJson) }) : print(jobsView(jobs));

    const isAlone = jobs.filter(({ skipped }) => !skipped).length === 1;
    const output = new StepOutput({ labelled: parallel > 1 && !isAlone, keepStdoutClear: json });
    const attached = process.stdout.isTTY && !json ? 'terminal' : 'input';
    const options: RunOptions = {
      parallel,
      keep,
      cache,
      aws,
      results,
      junit,
      owner,
      ...sshOptions(flags),
      progress: terminal,
      failIfSaturated: flags['fail-if-saturated'],
      attached: command && isAlone ? attached : undefined,
      onOutput: (...written) => output.write(...written),
      onReport: (report) => isAlone && !json && print(`\n${reportView(report)}\n`),
      onResult(result) {
        output.flush(result.label);
        const note = resultNote(result);
        if (note) terminal.note(note);
      },
    };
    const result = await interruptible((signal) =>
      runJobs(project, jobs, { ...options, signal: orOutputClosed(signal) }),
    );
    if (json) printJson(result);
    else print(`\n${runView(result)}`);
    if (result.status === 'interrupted') throw new StubctlError('Interrupted.');
    process.exitCode = exitCodeOf(result, command !== undefined);
  }
}
