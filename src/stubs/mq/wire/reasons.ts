/** IBM's reason codes, by their names without `MQRC_`. */
export const REASON = {
  BACKED_OUT: 2003,
  CONNECTION_BROKEN: 2009,
  GET_INHIBITED: 2016,
  HCONN_ERROR: 2018,
  MISSING_REPLY_TO_Q: 2027,
  MSG_TOO_BIG_FOR_Q: 2030,
  MSG_TOO_BIG_FOR_Q_MGR: 2031,
  NO_MSG_AVAILABLE: 2033,
  NOT_AUTHORIZED: 2035,
  PERSISTENT_NOT_ALLOWED: 2048,
  PUT_INHIBITED: 2051,
  Q_DELETED: 2052,
  Q_FULL: 2053,
  Q_SPACE_NOT_AVAILABLE: 2056,
  Q_MGR_NAME_ERROR: 2058,
  Q_MGR_NOT_AVAILABLE: 2059,
  TRUNCATED_MSG_FAILED: 2080,
  UNKNOWN_OBJECT_NAME: 2085,
  UNKNOWN_REMOTE_Q_MGR: 2087,
  FORMAT_ERROR: 2110,
  SOURCE_CCSID_ERROR: 2111,
  OBJECT_NAME_ERROR: 2152,
  Q_MGR_QUIESCING: 2161,
  Q_MGR_STOPPING: 2162,
  UNEXPECTED_ERROR: 2195,
  CONNECTION_QUIESCING: 2202,
  CONNECTION_STOPPING: 2203,
  BACKOUT_THRESHOLD_REACHED: 2362,
  SELECTOR_SYNTAX_ERROR: 2459,
  HOST_NOT_AVAILABLE: 2538,
  UNKNOWN_CHANNEL_NAME: 2540,
} as const;

/** `2085 MQRC_UNKNOWN_OBJECT_NAME`, or the number alone for one that is not listed. */
export function describeReason(reason: number): string {
  const name = Object.entries(REASON).find(([, code]) => code === reason)?.[0];
  return name ? `${reason} MQRC_${name}` : String(reason);
}

/** For the embedded engine's own words, which end with the reason that an `MqError` would add again. */
export const withoutReason = (sentence: string) => sentence.replace(/ \(\d+ MQRC_\w+\)$/, '');

/** A queue manager's refusal. */
export class MqError extends Error {
  constructor(
    readonly reason: number,
    sentence: string,
  ) {
    super(`${sentence} (${describeReason(reason)})`);
  }
}

const CONDITIONS = new Map<number, string>([
  [REASON.UNKNOWN_OBJECT_NAME, 'amqp:not-found'],
  [REASON.Q_DELETED, 'amqp:resource-deleted'],
  [REASON.Q_FULL, 'amqp:resource-limit-exceeded'],
  [REASON.Q_SPACE_NOT_AVAILABLE, 'amqp:resource-limit-exceeded'],
  [REASON.MSG_TOO_BIG_FOR_Q, 'amqp:link:message-size-exceeded'],
  [REASON.NOT_AUTHORIZED, 'amqp:unauthorized-access'],
  [REASON.FORMAT_ERROR, 'amqp:decode-error'],
  [REASON.SELECTOR_SYNTAX_ERROR, 'amqp:invalid-field'],
]);

/** The AMQP error condition that means the same. */
export function conditionOf(reason: number): string {
  return CONDITIONS.get(reason) ?? 'amqp:internal-error';
}

export function reasonOfCondition(condition: string | undefined): number | undefined {
  return [...CONDITIONS].find(([, known]) => known === condition)?.[0];
}
