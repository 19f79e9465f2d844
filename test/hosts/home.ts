import { vi } from 'vitest';
import { folderWith } from '../support/folder.js';

/** Gives the test, and the programs that it starts, a home whose .ssh holds these files, and no agent. */
export function useHome(files = {}) {
  const home = folderWith(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`.ssh/${name}`, text])),
  );
  vi.stubEnv('HOME', home);
  vi.stubEnv('USERPROFILE', home);
  vi.stubEnv('SSH_AUTH_SOCK', '');
  vi.stubEnv('STUBCTL_SSH_PASSPHRASE', '');
  return home;
}
