import { basename, dirname, isAbsolute, posix, relative, sep } from 'node:path';
import type { Source } from '../../manifest/source.js';
import { JAR_FOLDER, type JmeterConfig, PLAN_FILE } from './command.js';

interface Wanted {
  source: Source;
  path: string;
}

/** JMeter looks for a data file from the plan's folder, so each keeps its place there. */
function besidePlan(file: Source, plan: Source): string {
  const steps = relative(dirname(plan.filePath), file.filePath);
  const outside = isAbsolute(steps) || steps.split(sep)[0] === '..';
  return posix.join(posix.dirname(PLAN_FILE), ...(outside ? [basename(steps)] : steps.split(sep)));
}

async function isPlan(plan: Source): Promise<boolean> {
  const content = await plan.bytes();
  if (!content) return false;
  // XML names its own encoding, and the tag is ASCII in all of them but for UTF-16's zero bytes.
  if (/<jmeterTestPlan\b.*<\/jmeterTestPlan>/s.test(content.toString('latin1').replaceAll('\0', '')))
    return true;
  plan.problem(`${plan.written} is not a whole JMeter plan. Name a .jmx file that JMeter saved.`);
  return false;
}

function jarsOf(stub: Source): Wanted[] {
  return stub.at('jars').listed.flatMap((source) => {
    const name = basename(source.filePath);
    if (name.endsWith('.jar')) return [{ source, path: `${JAR_FOLDER}/${name}` }];
    return source.problem('JMeter loads only files that end in .jar. List others under "files".') ?? [];
  });
}

/** Attaches the plan, its data files and the jars, and says where each goes in the working folder. */
export async function attachFiles(stub: Source): Promise<JmeterConfig['files']> {
  const plan = stub.at('plan');
  const wanted: Wanted[] = [
    ...((await isPlan(plan)) ? [{ source: plan, path: PLAN_FILE }] : []),
    ...stub.at('files').listed.map((source) => ({ source, path: besidePlan(source, plan) })),
    ...jarsOf(stub),
  ];
  const files: JmeterConfig['files'] = [];
  for (const { source, path } of wanted) {
    const attachment = await source.attach();
    if (attachment === undefined) continue;
    if (!files.some((file) => file.path === path)) files.push({ path, attachment });
    else source.problem(`Another file is named ${basename(path)} too. Rename or remove one of them.`);
  }
  return files;
}
