// Real servers on loopback. Each is a child of the test, and goes with its folder after the file's last test.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { need } from '../../../../scripts/need.js';
import { generateTls } from '../../../../src/tls/generate.js';
import { freePort } from '../../../check/support.js';
import { dedent } from '../../../support/folder.js';

export const PASSWORD = 'p@ss:w/rd';
export const WRONG = 'not-the-password';

/** Only a server that hangs should meet this: on a busy machine RabbitMQ has taken minutes. */
const START_MS = 240_000;

const cleanUps = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** Several of these servers refuse to be root. */
const nobody = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
const unprivileged = process.getuid() === 0 ? { uid: nobody('-u'), gid: nobody('-g') } : {};

/** A folder that any user may enter. `files` is given its path. */
export function serverFolder(files = (_folder) => ({})) {
  const folder = mkdtempSync(join(tmpdir(), 'stubctl-server-'));
  chmodSync(folder, 0o777);
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, text] of Object.entries(files(folder))) writeFileSync(join(folder, name), dedent(text));
  return folder;
}

/** Resolves when its output matches `ready`. */
export async function serve([program, ...args], ready, { signal = 'SIGKILL', ...options } = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const ended = once(child, 'exit');
  const stop = () => Promise.all([child.kill(signal), ended]);
  cleanUps.push(stop);
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output += text;
        if (ready.test(output)) resolve(undefined);
      });
    }
    const giveUp = () => reject(new Error(`${program} did not start:\n${output}`));
    setTimeout(giveUp, START_MS).unref();
    ended.then(giveUp, reject);
  });
  return { pid: child.pid };
}

export const certificates = () => generateTls({ hosts: ['localhost', '127.0.0.1'], mutual: true });

function postgresPrograms() {
  need('postgresql');
  return join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').sort().at(-1), 'bin');
}

/** It takes TLS once a test has turned `ssl` on. */
export async function startPostgres({ key, cert }) {
  const [bin, port] = [postgresPrograms(), await freePort()];
  const cwd = serverFolder(() => ({ password: PASSWORD, 'server.key': key, 'server.crt': cert }));
  const options = { cwd, env: { TZ: 'UTC' }, ...unprivileged };
  const init = [
    '-D',
    'data',
    '-U',
    'app',
    '--pwfile=password',
    '-A',
    'scram-sha-256',
    '-N',
    '-E',
    'UTF8',
    '--no-locale',
  ];
  execFileSync(join(bin, 'initdb'), init, options);
  execFileSync('install', ['-m', '600', 'server.key', 'server.crt', 'data'], options);
  const command = [
    join(bin, 'postgres'),
    '-D',
    'data',
    '-h',
    '127.0.0.1',
    '-p',
    String(port),
    '-k',
    '',
    '-F',
  ];
  await serve(command, /ready to accept/, { ...options, signal: 'SIGQUIT' });
  return port;
}

export async function startMariadb({ key, cert }) {
  need('mariadb');
  const port = await freePort();
  const cwd = serverFolder((folder) => ({
    // The system tables, without the install script, which needs the client's package too.
    'init.sql': `
      FLUSH PRIVILEGES;
      CREATE DATABASE shop;
      GRANT ALL ON shop.* TO app@'127.0.0.1' IDENTIFIED BY '${PASSWORD}';`,
    'server.pem': key + cert,
    'my.cnf': `
      [mariadbd]
      user=${userInfo().username}
      datadir=${folder}
      socket=${folder}/socket
      pid-file=${folder}/pid
      bind-address=127.0.0.1
      port=${port}
      skip-name-resolve
      ssl-cert=${folder}/server.pem
      ssl-key=${folder}/server.pem
      character-set-server=utf8mb4
      innodb-log-file-size=4M
      innodb-flush-log-at-trx-commit=0`,
  }));
  const command = ['/usr/sbin/mariadbd', `--defaults-file=${cwd}/my.cnf`];
  const tables = `(echo 'CREATE DATABASE mysql;'; echo 'USE mysql;'; cat /usr/share/mysql/mysql_system_tables.sql init.sql) | "$@"`;
  execFileSync('sh', ['-c', tables, 'sh', ...command, '--bootstrap'], { cwd, stdio: 'pipe' });
  await serve(command, /ready for connections/);
  return port;
}

export async function startRedis() {
  need('redis');
  const port = await freePort();
  const cwd = serverFolder(() => ({
    'redis.conf': `bind 127.0.0.1\nport ${port}\nrequirepass ${PASSWORD}\nsave ""`,
  }));
  return { port, ...(await serve(['redis-server', './redis.conf'], /Ready to accept/, { cwd })) };
}

export async function startMosquitto() {
  need('mosquitto');
  const port = await freePort();
  const cwd = serverFolder((folder) => ({
    'mosquitto.conf': `listener ${port} 127.0.0.1\npassword_file ${folder}/passwords`,
  }));
  execFileSync('mosquitto_passwd', ['-c', '-b', 'passwords', 'app', PASSWORD], { cwd });
  return { port, ...(await serve(['/usr/sbin/mosquitto', '-c', 'mosquitto.conf'], /running/, { cwd })) };
}

export async function startRabbitmq() {
  need('rabbitmq');
  const [port, mapperPort, clusterPort] = [await freePort(), await freePort(), await freePort()];
  const cwd = serverFolder(() => ({
    plugins: '[].',
    'rabbitmq.conf': `
      listeners.tcp.1 = 127.0.0.1:${port}
      default_user = app
      default_pass = ${PASSWORD}
      disk_free_limit.absolute = 1MB`,
  }));
  // Erlang would otherwise leave a port mapper of its own running, on every address.
  await serve(['epmd', '-d', '-address', '127.0.0.1', '-port', String(mapperPort)], /epmd running/);
  const env = {
    PATH: process.env.PATH,
    HOME: cwd,
    LANG: 'C.UTF-8',
    ERL_EPMD_PORT: String(mapperPort),
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_AFLAGS: '-kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none',
    // The script then becomes the server, where it would start it in the background.
    RUNNING_UNDER_SYSTEMD: 'true',
    RABBITMQ_NODENAME: 'rabbit@localhost',
    RABBITMQ_DIST_PORT: String(clusterPort),
    RABBITMQ_CONFIG_FILE: `${cwd}/rabbitmq.conf`,
    RABBITMQ_ENABLED_PLUGINS_FILE: `${cwd}/plugins`,
    RABBITMQ_PLUGINS_EXPAND_DIR: `${cwd}/expanded`,
    RABBITMQ_MNESIA_BASE: cwd,
    RABBITMQ_LOG_BASE: cwd,
    RABBITMQ_LOGS: '-',
  };
  const server = await serve(['/usr/lib/rabbitmq/bin/rabbitmq-server'], /startup complete/, { cwd, env });
  return { port, ...server };
}

/** `securePort` takes TLS and SASL. */
export async function startKafka() {
  const [port, securePort, controllerPort] = [await freePort(), await freePort(), await freePort()];
  const { key, cert } = await certificates();
  const listeners = `PLAINTEXT://127.0.0.1:${port},SASL_SSL://127.0.0.1:${securePort}`;
  const cwd = serverFolder((folder) => ({
    'server.pem': key + cert,
    'server.properties': `
      process.roles=broker,controller
      node.id=1
      controller.quorum.voters=1@127.0.0.1:${controllerPort}
      controller.listener.names=CONTROLLER
      listeners=${listeners},CONTROLLER://127.0.0.1:${controllerPort}
      advertised.listeners=${listeners}
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
      ssl.keystore.type=PEM
      ssl.keystore.location=${folder}/server.pem
      sasl.enabled.mechanisms=PLAIN
      listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_app="${PASSWORD}";
      log.dirs=${folder}/data
      log.cleaner.enable=false
      offsets.topic.num.partitions=1
      offsets.topic.replication.factor=1
      group.initial.rebalance.delay.ms=0`,
  }));
  const java = [
    'java',
    '-Xmx512m',
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '-cp',
    `${need('kafka')}/lib/*`,
  ];
  const format = [
    'kafka.tools.StorageTool',
    'format',
    '-t',
    'c3R1YmN0bC1rYWZrYS0wMQ',
    '-c',
    'server.properties',
  ];
  execFileSync(java[0], [...java.slice(1), ...format], { cwd, stdio: 'pipe' });
  await serve([...java, 'kafka.Kafka', 'server.properties'], /Kafka Server started/, { cwd });
  return { port, securePort };
}

/** aiosmtpd delivers to the inbox that Dovecot serves. Each has a plain port and one for TLS. */
export async function startMail() {
  need('dovecot');
  const [smtp, smtps, imap, imaps] = [await freePort(), await freePort(), await freePort(), await freePort()];
  const { key, cert, ca } = await certificates();
  const { uid, gid, username } = { ...userInfo(), ...unprivileged };
  const user = unprivileged.uid ? 'nobody' : username;
  const cwd = serverFolder((folder) => ({
    'server.pem': key + cert,
    'ca.pem': ca,
    'dovecot.conf': `
      protocols = imap
      listen = 127.0.0.1
      base_dir = ${folder}/run
      state_dir = ${folder}/state
      log_path = /dev/stderr
      default_login_user = ${user}
      default_internal_user = ${user}
      default_internal_group = ${execFileSync('id', ['-gn', user], { encoding: 'utf8' }).trim()}
      mail_location = maildir:~/Maildir
      mail_fsync = never
      auth_failure_delay = 0
      ssl_cert = <${folder}/server.pem
      ssl_key = <${folder}/server.pem
      passdb {
        driver = static
        args = password=${PASSWORD} nodelay=y
      }
      userdb {
        driver = static
        args = uid=${uid} gid=${gid} home=${folder}
      }
      service anvil {
        chroot =
      }
      service imap-login {
        chroot =
        inet_listener imap {
          port = ${imap}
        }
        inet_listener imaps {
          port = ${imaps}
        }
      }`,
  }));
  const script = join(import.meta.dirname, 'smtp_server.py');
  const env = { SMTP_PASSWORD: PASSWORD, OWNER: `${uid}:${gid}` };
  await Promise.all([
    serve([join(need('smtp-grpc'), 'bin/python'), script, String(smtp), String(smtps)], /listening/, {
      cwd,
      env,
    }),
    serve(['/usr/sbin/dovecot', '-F', '-c', `${cwd}/dovecot.conf`], /starting up/, { signal: 'SIGTERM' }),
  ]);
  return { smtp, smtps, imap, imaps, caFile: join(cwd, 'ca.pem') };
}

/** `port` has reflection, `securePort` demands a client certificate too, and `barePort` has no reflection. */
export async function startGrpc() {
  const [port, securePort, barePort] = [await freePort(), await freePort(), await freePort()];
  const tls = await certificates();
  const cwd = serverFolder(() => ({ 'key.pem': tls.key, 'cert.pem': tls.cert, 'ca.pem': tls.ca }));
  const command = [join(need('smtp-grpc'), 'bin/python'), join(import.meta.dirname, 'grpc_server.py')];
  await serve([...command, ...[port, securePort, barePort].map(String)], /listening/, { cwd });
  return { port, securePort, barePort, tls };
}
