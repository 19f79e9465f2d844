import { constants } from 'node:os';
import { z } from 'zod';
import { durationMs, flag, port, scalar, wholeNumber } from '../../base/values.js';
import { NAME, NAME_RULE } from '../../manifest/names.js';
import { OWN_FOLDER } from '../references.js';

/** The engine's answer to a stop must come before a call to it times out. */
const LONGEST_STOP_MS = 50_000;
/** A timer cannot be set for much longer. */
const LONGEST_WAIT_MS = 24 * 86_400_000;

const words = z.array(z.string());

export const command = z.union([z.string().min(1), words.min(1)]);

export const timeout = durationMs.refine(
  (ms) => ms > 0 && ms <= LONGEST_WAIT_MS,
  'Expected a time above 0 and up to 24d.',
);

export const variables = z.record(
  z.string().regex(/^[^=\s\0]+$/, 'This cannot name a variable. Leave out spaces and "=".'),
  z.string().regex(/^[^\0]*$/, 'A variable cannot hold a zero byte.'),
);

const probe = z.union([
  z.string(),
  z.strictObject({
    tcp: z.string().optional(),
    http: z.string().optional(),
    https: z.string().optional(),
    file: z.string().optional(),
    log: z.string().optional(),
    exit: z.string().optional(),
    timeout: timeout.optional(),
  }),
]);

export const probes = z.union([probe, z.array(probe)]).optional();

/** What says how to run a program, for a service and for a suite's tester alike. */
export const programKeys = {
  command: command.optional().describe('On the local runtime: a line for the shell, or a list of words.'),
  image: z.string().min(1).optional().describe('On Docker: the image to run.'),
  build: z
    .union([
      z.string(),
      z.strictObject({
        context: z.string().optional(),
        dockerfile: z.string().optional(),
        args: variables.optional(),
        target: z.string().optional(),
      }),
    ])
    .optional()
    .describe('On Docker: a folder to build the image from, or { context, dockerfile, args, target }.'),
  args: words.optional().describe("On Docker: replaces the image's CMD."),
  entrypoint: words.min(1).optional().describe("On Docker: replaces the image's ENTRYPOINT."),
  env: variables
    .default({})
    .describe('Its variables. {{ .STUB_NAME_FIELD }} stands for an endpoint or a credential.'),
  files: z
    .union([z.string(), words, z.record(z.string(), z.string())])
    .optional()
    .describe('Files and folders to copy to it: a list, or a map from the path there to the path here.'),
};

const portKeys = {
  port: port.optional().describe('Its port on the host: a number, or auto.'),
  containerPort: wholeNumber(1, 65_535)
    .optional()
    .describe('The port that its image listens on. By default the same as on the host.'),
  scheme: z
    .string()
    .regex(/^[a-z][a-z\d+.-]*$/i, 'Expected the scheme of a URL, such as https or postgres.')
    .default('http')
    .describe('The scheme of its URL. http by default.'),
};

const signal = scalar('a signal, such as SIGINT', (typed) => {
  const name = typed.toUpperCase().replace(/^(SIG)?/, 'SIG');
  return name in constants.signals ? (name as NodeJS.Signals) : undefined;
});

const volumePath = z
  .string()
  .regex(/^\/./, 'Expected an absolute path in the container. Files of this machine go under "files".')
  .refine((path) => !`${path}/`.startsWith(`${OWN_FOLDER}/`), `${OWN_FOLDER} is taken. Choose another path.`);

export const keys = {
  ...programKeys,
  ...portKeys,
  ports: z
    .record(
      z.string().regex(/^[a-z][a-zA-Z\d]*$/, 'Name a port with letters and digits, such as admin.'),
      z.strictObject(portKeys),
    )
    .default({})
    .describe('More ports by name, each with port, containerPort and scheme.'),
  volumes: z
    .record(z.string().regex(NAME, NAME_RULE), volumePath)
    .default({})
    .describe('Folders that outlive it: a map from a name to the path in its container.'),
  ready: probes.describe(
    'What shows that it has started: tcp, http, file, log or exit. By default its port.',
  ),
  waitOn: probes.describe('What must pass before it starts, written like ready.'),
  readyTimeout: timeout.optional().describe('The time for each of those. 60s by default.'),
  once: flag.optional().describe('It is a job: exit code 0 means finished.'),
  restart: flag.optional().describe('Start it again whenever it ends. By default it stays down.'),
  abortOnError: flag.optional().describe('Under "run", its death fails the suite at once.'),
  coverage: flag.optional().describe("Node.js writes its coverage to the shared folder's coverage/NAME."),
  stopSignal: signal.optional().describe("Asks it to end. By default the image's own, or SIGTERM."),
  stopTimeout: durationMs
    .refine((ms) => ms <= LONGEST_STOP_MS, 'Expected 50s or less.')
    .optional()
    .describe('How long it then has before it is killed. 10s by default.'),
  init: flag.optional().describe('On Docker: false for an image that must be process 1.'),
};
