import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../base/errors.js';
import type { Progress } from '../base/progress.js';
import type { Project } from './model.js';
import type { Access } from './session/access.js';
import { Session, type SessionRequest } from './session/session.js';
import type { Stage, Stream } from './steps/stage.js';

export const OUTPUT_FILE = 'output.log';

/** What the jobs and the states of one run share. */
export interface Workplace {
  project: Project;
  access: Access;
  /** For the run's results. */
  folder: string;
  autoPorts: boolean;
  /** Saved states may be used. */
  cache: boolean;
  /** Leaves the environment of a failed suite or state up. */
  keep?: boolean;
  signal: AbortSignal;
  /** `label` names the job or the state whose step wrote it. */
  onOutput?(text: string, stream: Stream, label: string): void;
}

/** It tells of each phase once, since a log of many jobs would otherwise be little else. */
function progressOf({ access }: Workplace, label: string): Progress {
  const { progress } = access.options;
  let phase: string | undefined;
  return {
    note: (message) => progress.note(`${label}: ${message}`),
    working(message) {
      const [verb] = message.split(' ');
      if (verb !== phase) progress.working(`${label}: ${message}`);
      phase = verb;
    },
    confirm: (question) => progress.confirm(question),
  };
}

/** `label` names the job or the state that it is for. */
export async function openSession(
  workplace: Workplace,
  label: string,
  wanted: Pick<SessionRequest, 'manifest' | 'stubs' | 'from' | 'folder'>,
): Promise<Session> {
  const { access, autoPorts } = workplace;
  const request = { ...wanted, access, autoPorts, progress: progressOf(workplace, label) };
  return new Session(await access.runtimeFor(wanted.manifest.target), request);
}

/** Passes the output of steps on, and keeps it in `folder`. */
export function transcribe({ onOutput, access }: Workplace, label: string, folder: string): Stage['output'] {
  let isKept = true;
  return (text, stream) => {
    onOutput?.(text, stream, label);
    try {
      if (isKept) appendFileSync(join(folder, OUTPUT_FILE), text);
    } catch (error) {
      // This runs in a stream's listener, where an error would end the process.
      isKept = false;
      access.options.progress.note(`${label}: The rest of its output is not kept. ${messageOf(error)}`);
    }
  };
}
