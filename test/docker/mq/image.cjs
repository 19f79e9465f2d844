// A double for IBM's developer image. It holds to the start-up contract that IBM documents, exits on anything else,
// and then serves only what proves the set-up: depths, and a put that needs authority.
const { X509Certificate } = require('node:crypto');
const fs = require('node:fs');
const https = require('node:https');
const net = require('node:net');

const REST_DELAY_MS = 1000;
const KEYS = '/etc/mqm/pki/keys';
const NAME = "'([\\w./%]{1,48})'";
const depths = new Map([['DEV.QUEUE.1', 0]]);
const granted = new Set();

function demand(holds, complaint) {
  if (holds) return;
  console.error(complaint);
  process.exit(1);
}

const read = (path) => fs.readFileSync(path, 'utf8');
const commands = new Map([
  [
    `DEFINE QLOCAL\\(${NAME}\\)( MAXDEPTH\\(\\d{1,9}\\)| MAXMSGL\\(\\d+\\))* REPLACE`,
    (name) => depths.set(name, 0),
  ],
  [`ALTER QMGR DEADQ\\(${NAME}\\) MAXMSGL\\(\\d+\\)`, () => undefined],
  [
    "SET AUTHREC PROFILE\\('([\\w./%*]+)'\\) OBJTYPE\\(QUEUE\\) PRINCIPAL\\('app'\\) AUTHADD\\(((BROWSE|DSP|GET|INQ|PUT),?)+\\)",
    (profile) => granted.add(profile),
  ],
  [
    "ALTER CHANNEL\\('DEV\\.(APP|ADMIN)\\.SVRCONN'\\) CHLTYPE\\(SVRCONN\\) MAXMSGL\\(\\d+\\) SSLCIPH\\('( |ANY_TLS12_OR_HIGHER)'\\)( SSLCAUTH\\((OPTIONAL|REQUIRED)\\))?",
    () => undefined,
  ],
]);

function runScripts() {
  const scripts = fs.readdirSync('/etc/mqm').filter((name) => name.endsWith('.mqsc'));
  demand(
    scripts.sort()[0] === '20-dev-tls.mqsc',
    "The image's own script is hidden, or would undo an earlier one.",
  );
  for (const line of scripts.flatMap((name) => read(`/etc/mqm/${name}`).split('\n')).filter(Boolean)) {
    const known = [...commands].map(([pattern, run]) => [new RegExp(`^${pattern}$`).exec(line), run]);
    const [match, run] = known.find(([found]) => found) ?? [];
    demand(match, `AMQ8405I: Syntax error in: ${line}`);
    run(match[1]);
  }
}

function passwordIn(file) {
  const password = read(`/run/secrets/${file}`);
  demand(/^[^\r\n]+$/.test(password), `${file} must hold a password and no newline.`);
  return password;
}

function identity() {
  const [label] = fs.readdirSync(KEYS).sort();
  const [key, cert, ca] = ['tls.key', 'tls.crt', 'ca.crt'].map((name) => read(`${KEYS}/${label}/${name}`));
  const [leaf, authority] = [cert, ca].map((pem) => new X509Certificate(pem));
  demand(
    leaf.subject !== authority.subject && leaf.checkIssued(authority),
    'The CA needs a subject of its own.',
  );
  return { key, cert };
}

const { LICENSE, MQ_QMGR_NAME, ...others } = process.env;
demand(LICENSE === 'accept', 'Error: Set environment variable LICENSE=accept.');
demand(/^[\w./%]{1,48}$/.test(MQ_QMGR_NAME ?? ''), 'MQ_QMGR_NAME is no name.');
demand(!Object.keys(others).some((name) => name.startsWith('MQ_')), 'Unexpected MQ_ variables.');
demand(
  process.argv.length === 2 && process.getuid() === 1001,
  'It takes no arguments, and runs as user 1001.',
);
demand(read('/proc/mounts').includes(' /mnt/mqm '), '/mnt/mqm must be a volume.');
runScripts();
const passwords = { app: passwordIn('mqAppPassword'), admin: passwordIn('mqAdminPassword') };

function answer({ url, method, headers }, body) {
  const isUser = (user) => headers.authorization === `Basic ${btoa(`${user}:${passwords[user]}`)}`;
  if (!isUser('app') && !isUser('admin')) return [401];
  if (method !== 'POST' || headers['ibm-mq-rest-csrf-token'] === undefined) return [403];
  if (url === `/ibmmq/rest/v2/admin/action/qmgr/${MQ_QMGR_NAME}/mqsc`) {
    const { type, command, qualifier, name } = JSON.parse(body);
    if (!isUser('admin')) return [403];
    if (`${type} ${command} ${qualifier}` !== 'runCommandJSON display qlocal') return [400];
    const found = depths.has(name) ? { parameters: { curdepth: depths.get(name) } } : { reasonCode: 2085 };
    return [200, { commandResponse: [found] }];
  }
  const queue = new RegExp(`^/ibmmq/rest/v[123]/messaging/qmgr/${MQ_QMGR_NAME}/queue/(.+)/message$`).exec(
    url,
  )?.[1];
  if (!depths.has(queue)) return [404];
  if (!queue.startsWith('DEV.') && !granted.has(queue)) return [403];
  depths.set(queue, depths.get(queue) + 1);
  return [201];
}

const rest = https.createServer(identity(), async (request, response) => {
  const [status, body] = answer(request, Buffer.concat(await request.toArray()));
  response.writeHead(status).end(JSON.stringify(body));
});

process.on('SIGTERM', () => process.exit(0));
net
  .createServer((socket) => socket.on('error', () => socket.destroy()).end('listener'))
  .listen(1414, () => {
    fs.writeFileSync('/mnt/mqm/ready', '');
    setTimeout(() => rest.listen(9443), REST_DELAY_MS);
  });
