import { StubctlError } from '../../base/errors.js';
import { lastWords, type Shell } from './shell.js';

export const ENGINE_VERSION = "timeout 20 docker version --format '{{.Server.Version}}'";

const SURVEY = `set +e
[ -r /etc/os-release ] && . /etc/os-release
echo "kernel=$(uname -s)"
echo "system=$PRETTY_NAME"
echo "family=$ID $ID_LIKE"
echo "uid=$(id -u)"
echo "client=$(docker --version 2>/dev/null)"
echo "daemon=$(command -v dockerd || command -v /snap/bin/docker)"
version=$(${ENGINE_VERSION} 2>/dev/null) && echo "engine=$version"
exit 0`;

export interface Facts {
  /** Such as "Debian GNU/Linux 12 (bookworm)". */
  system: string;
  /** The distribution's id, then those that it is like. */
  family: string[];
  isRoot: boolean;
  isInstalled: boolean;
  /** Present if the engine answers this user. */
  dockerVersion?: string;
}

export async function survey(shell: Shell, hostname: string): Promise<Facts> {
  const result = await shell(SURVEY);
  // Login scripts may print lines of their own.
  const fact = (name: string) => new RegExp(`^${name}=(.*)$`, 'm').exec(result.stdout)?.[1]?.trim() ?? '';
  if (fact('kernel') !== 'Linux') {
    const found = fact('kernel') ? `It runs ${fact('kernel')}.` : lastWords(result);
    throw new StubctlError(`${hostname} must be a Linux machine with a POSIX shell. ${found}`);
  }
  if (/podman/i.test(fact('client'))) {
    throw new StubctlError(
      `"docker" on ${hostname} is Podman. Remove the package podman-docker, and run this again.`,
    );
  }
  // 20.10 is the first release of its major version.
  if (Number.parseInt(fact('engine'), 10) < 20) {
    throw new StubctlError(
      `Docker on ${hostname} is too old (${fact('engine')}). Upgrade it to 20.10 or later.`,
    );
  }
  return {
    system: fact('system') || 'an unknown Linux',
    family: fact('family').split(/\s+/),
    isRoot: fact('uid') === '0',
    isInstalled: Boolean(fact('client') && fact('daemon')),
    dockerVersion: fact('engine') || undefined,
  };
}
