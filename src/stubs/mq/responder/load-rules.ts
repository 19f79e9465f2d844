import type { Source } from '../../../manifest/source.js';
import type { MqConfig } from '../config.js';
import { checkQueue } from '../transports/load.js';
import type { TransportName } from '../transports/settings.js';
import type { Reply, ReplyFault, Rule } from './config.js';
import { destinationOf, isTemplate } from './literals.js';
import { loadContent, noteSlips } from './load-content.js';
import { TEMPLATE_FIELDS } from './request.js';
import { type DeclaredReply, type DeclaredRule, ruleList } from './rule-schema.js';
import { notOverRest, slipsIn } from './slips.js';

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
export function checkFaults(faults: ReplyFault[] | undefined, source: Source, { transport }: Setting): void {
  for (const [index, place] of source.listed.entries()) {
    noteSlips(slipsIn(faults?.[index]?.reply ?? {}, TEMPLATE_FIELDS, transport), place);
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
      if (match && key in match) source.at('match', key).keyProblem(notOverRest(`a request's ${key}`));
  }
  const declared: DeclaredReply[] = reply === 'none' ? [] : [reply].flat();
  const replies: Reply[] = [];
  for (const [index, place] of source.at('reply').listed.entries()) {
    const given = declared[index];
    if (!given) continue;
    if (given.to !== undefined && !isTemplate(given.to))
      checkDestination(given.to, place.at('to'), setting, !match);
    noteSlips(slipsIn(given, TEMPLATE_FIELDS, setting.transport), place);
    checkFaults(given.fault, place.at('fault'), setting);
    const { to, correlate, delay, fault } = given;
    replies.push({ to, correlate, delay, fault, ...(await loadContent(given, place)) });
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
