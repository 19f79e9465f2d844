import { resolve } from 'node:path';
import envPaths from 'env-paths';

/** Where `run` keeps its results, beside the manifest. */
export const RESULTS_FOLDER = 'stubctl-results';

/** A path under `STUBCTL_HOME`, or else the platform's folder for state. */
export function homePath(...path: string[]): string {
  const paths = envPaths('stubctl', { suffix: '' });
  // env-paths calls XDG's state folder "log". On macOS and Windows that name is a folder for logs alone.
  const standard = process.platform === 'darwin' || process.platform === 'win32' ? paths.data : paths.log;
  return resolve(process.env.STUBCTL_HOME || standard, ...path);
}
