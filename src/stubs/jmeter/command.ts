// Pure: what JMeter is given, the same in a container as on this machine.
import type { FileNeed, ServerNeed } from '../needs.js';

export const DEFAULT_IMAGE = 'alpine/jmeter:5.6.3';
export const RESULTS_FILE = 'results.jtl';
/** A fixed name, because the default image's entry point splits its arguments at spaces. */
export const PLAN_FILE = 'plan/stubctl.jmx';
export const JAR_FOLDER = 'lib';

/** As in JMeter's own start script. */
const DEFAULT_HEAP_BYTES = 1024 ** 3;

export interface JmeterConfig {
  /** The plan, its data files and the jars. */
  files: Extract<FileNeed, { attachment: string }>[];
  properties: Record<string, string>;
  image: string;
  heapBytes?: number;
}

const DEFAULT_PROPERTIES = {
  // JMeter would otherwise take shutdown commands over UDP, on every address.
  'jmeterengine.nongui.port': '0',
  // A client library's threads would keep it from ever finishing.
  'jmeterengine.force.system.exit': 'true',
  // Results can then be fetched while it runs.
  'jmeter.save.saveservice.autoflush': 'true',
};

const JAR_PROPERTIES = { search_paths: JAR_FOLDER, 'user.classpath': JAR_FOLDER };

const ARGUMENTS = [
  ...['-n', '-t', PLAN_FILE],
  ...['-q', 'stubs.properties', '-q', 'plan.properties'],
  ...['-f', '-l', `data/${RESULTS_FILE}`, '-j', 'data/jmeter.log'],
];

function propertiesText(properties: Record<string, string>): string {
  const escaped = (text: string) =>
    text.replace(/[^\w.,/-]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return Object.entries(properties)
    .map(([name, value]) => `${escaped(name)}=${escaped(value)}\n`)
    .join('');
}

/** Unlike `HEAP`, this beats the image's entry point, which claims most of the host's free memory. */
function heapVariables(heapBytes: number): Record<string, string> {
  const mb = Math.round(heapBytes / 1024 ** 2);
  return { _JAVA_OPTIONS: `-Xms${mb}m -Xmx${mb}m -Xmn${Math.round(mb / 4)}m` };
}

export function jmeterServer(config: JmeterConfig, containers: boolean): ServerNeed {
  const { files, image, heapBytes = containers ? DEFAULT_HEAP_BYTES : undefined } = config;
  const hasJars = files.some(({ path }) => path.startsWith(`${JAR_FOLDER}/`));
  const properties = { ...DEFAULT_PROPERTIES, ...(hasJars && JAR_PROPERTIES), ...config.properties };
  return {
    program: containers
      ? { image, args: ARGUMENTS, pullHint: 'Set "image" to any image whose entry point is jmeter.' }
      : {
          command: ['jmeter', ...ARGUMENTS],
          missingHint: 'Add the bin folder of JMeter 5.6 to it, or use --runtime docker.',
        },
    env: heapBytes === undefined ? {} : heapVariables(heapBytes),
    files: [
      ...files,
      { path: 'stubs.properties', variables: 'jmeter' },
      { path: 'plan.properties', text: propertiesText(properties) },
    ],
    runsOnce: true,
  };
}
