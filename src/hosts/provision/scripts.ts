// What provisioning runs as root. Each script can be run again.
import { shellQuote } from '../../base/quote.js';
import { ENGINE_VERSION } from './facts.js';

const REPOSITORY_FILE = '/etc/yum.repos.d/docker-ce.repo';

/** Its failure is no reason to stop, since it may be about anything else that it was told to do. */
export const AWAIT_CLOUD_INIT =
  'if command -v cloud-init; then timeout 600 cloud-init status --wait || true; fi';

// Recommended packages are wanted: they hold AppArmor, and from Debian 13 the docker command.
const APT = `export DEBIAN_FRONTEND=noninteractive
apt-get update -q
apt-get install -y -q --no-remove --install-recommends docker.io`;

const rpmInstall = (packages: string) => `"$(command -v dnf || echo yum)" install -y ${packages}`;

const fromDockerRepository = (distribution: string) => `if [ ! -s ${REPOSITORY_FILE} ]; then
  curl -fsSL --retry 3 -o ${REPOSITORY_FILE}.part https://download.docker.com/linux/${distribution}/docker-ce.repo
  mv ${REPOSITORY_FILE}.part ${REPOSITORY_FILE}
fi
${rpmInstall('docker-ce docker-ce-cli containerd.io')}`;

/** The distribution's own package where it has one, and otherwise Docker's. */
export function installScript(family: string[]): string | undefined {
  const [id] = family;
  if (family.includes('debian') || family.includes('ubuntu')) return APT;
  if (id === 'amzn') return rpmInstall('docker');
  if (id === 'rhel' || id === 'fedora') return fromDockerRepository(id);
  const isRebuild = id === 'ol' || family.includes('rhel') || family.includes('centos');
  return isRebuild ? fromDockerRepository('centos') : undefined;
}

export const START = `if [ -d /run/systemd/system ]; then systemctl enable --now docker; else service docker start; fi
for try in $(seq 120); do ${ENGINE_VERSION} >/dev/null 2>&1 && exit; sleep 0.5; done
${ENGINE_VERSION}`;

export const joinDockerGroup = (user: string) => `group=$(stat -L -c %G /var/run/docker.sock)
[ "$group" = docker ] || { echo "Its socket belongs to the group $group, not docker." >&2; exit 1; }
usermod -aG docker ${shellQuote(user)}`;
