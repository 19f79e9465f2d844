import { suggest } from '../../../base/suggest.js';
import type { Source } from '../../../manifest/source.js';
import type { MqConfig } from '../config.js';
import { checkQueue } from '../transports/load.js';
import type { TransportName } from '../transports/settings.js';
import type { Reply, ReplyFault, Rule } from './config.js';
import { destinationOf, isTemplate } from './literals.js';
import { checkCarried, loadContent, refuseOverRest } from './load-content.js';
import { TEMPLATE_FIELDS } from './request.js';
import { type DeclaredReply, type DeclaredRule, ruleList } from './rule-schema.js';

const UNSEEN_OVER_REST = [
  'bytes',
  'messageType',
  'jmsType',
  'groupId',
  'format',
  'ccsid',
  'backoutCount',
  'userId',
  'putApplication',
];

export interface Setting {
  queue: string;
  manager: MqConfig;
  transport: TransportName | undefined;
}

/** The places of a key that takes one map or a list of them. */
const itemsOf = (source: Source) => (source.type === 'list' ? source.items : [source]);

/** A template reads a misspelt field as "<no value>", so the mistake would otherwise show only in the replies. */
function checkFields(content: Source): void {
  const properties = content.at('properties');
  const templates = [
    ...['to', 'template', 'hex'].map((key) => content.at(key)),
    ...properties.keys.map((key) => properties.at(key)),
  ];
  for (const source of templates) {
    const used = source.written
      ?.match(/\{\{.*?\}\}/gs)
      ?.join()
      .match(/(?<=[\s({|$]\.Message\.)\w+/g);
    const unknown = used?.find((field) => !TEMPLATE_FIELDS.includes(field));
    if (unknown) source.problem(`A message has no field "${unknown}". ${suggest(unknown, TEMPLATE_FIELDS)}`);
  }
}

export function checkFaults(faults: ReplyFault[] | undefined, source: Source, { transport }: Setting): void {
  for (const [index, place] of itemsOf(source).entries()) {
    checkCarried(faults?.[index]?.reply ?? {}, place, transport);
    checkFields(place);
  }
}

function checkDestination(
  to: string,
  source: Source,
  { queue, manager, transport }: Setting,
  takesAll: boolean,
): void {
  const destination = destinationOf(to);
  if (!destination) source.problem('Expected the name of a queue. Without "to", the reply-to queue is used.');
  else if ((destination.queueManager ?? manager.queueManager) !== manager.queueManager) {
    if (transport !== 'mqi')
      source.problem('Only the mqi transport can reach another queue manager. Name the queue alone.');
  } else if (destination.queue === queue && takesAll) {
    source.problem('The rule would answer its own replies for ever. Name another queue.');
  } else checkQueue(destination.queue, source, manager);
}

async function loadRule({ match, reply }: DeclaredRule, source: Source, setting: Setting): Promise<Rule> {
  if (setting.transport === 'rest') {
    for (const key of UNSEEN_OVER_REST)
      if (match && key in match) refuseOverRest(source.at('match', key), `a request's ${key}`);
  }
  const declared: DeclaredReply[] = reply === 'none' ? [] : [reply].flat();
  const replies: Reply[] = [];
  for (const [index, place] of itemsOf(source.at('reply')).entries()) {
    const given = declared[index];
    if (!given) continue;
    if (given.to !== undefined && !isTemplate(given.to))
      checkDestination(given.to, place.at('to'), setting, !match);
    checkFields(place);
    checkFaults(given.fault, place.at('fault'), setting);
    const { to, correlate, delay, fault } = given;
    replies.push({ to, correlate, delay, fault, ...(await loadContent(given, place, setting.transport)) });
  }
  return { match, replies };
}

/** `source` is the `rules` key: a list, or the path of a file that holds one. */
export async function loadRules(
  given: string | DeclaredRule[],
  source: Source,
  setting: Setting,
): Promise<Rule[] | undefined> {
  const list = typeof given === 'string' ? await source.document() : source;
  const declared = typeof given === 'string' ? list?.parse(ruleList) : given;
  if (!list || !declared) return undefined;
  const rules: Rule[] = [];
  for (const [index, rule] of declared.entries()) rules.push(await loadRule(rule, list.at(index), setting));
  return rules;
}
