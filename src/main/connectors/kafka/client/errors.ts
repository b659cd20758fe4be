import { TransientError, WeirError } from '../../../shared/errors.ts';
import { CONNECTION_STEPS, type ConnectionStep } from '../../../shared/topics/kafka-connection.ts';
import { kafkajs } from './kafkajs.ts';

/** Newer than kafkajs's table. */
const LATER_ERRORS = [
  { code: 89, type: 'THROTTLING_QUOTA_EXCEEDED', retriable: true, message: 'The quota is used up for now' },
  { code: 90, type: 'PRODUCER_FENCED', retriable: false, message: 'A newer producer has the same transactional id' },
];

/** kafkajs does not count these as passing, though a restart or a busy coordinator causes them. */
const ALSO_PASSING = new Set(['BROKER_NOT_AVAILABLE', 'CONCURRENT_TRANSACTIONS', 'OPERATION_NOT_ATTEMPTED']);

const ASK_FOR_ACCESS = "Ask the cluster's owner to allow it for this login.";
const FENCED =
  'Another writer has taken this transactional id, or the transaction ran out of time. Give each writer an id of its own.';
const WAYS_OUT: Record<string, string> = {
  TOPIC_AUTHORIZATION_FAILED: ASK_FOR_ACCESS,
  GROUP_AUTHORIZATION_FAILED: ASK_FOR_ACCESS,
  CLUSTER_AUTHORIZATION_FAILED: ASK_FOR_ACCESS,
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: ASK_FOR_ACCESS,
  INVALID_TOPIC_EXCEPTION: 'A topic\'s name has up to 249 letters, digits, ".", "_" and "-".',
  MESSAGE_TOO_LARGE: "Write smaller records, or raise the topic's max.message.bytes.",
  INVALID_RECORD: 'A compacted topic takes only records that have a key.',
  INVALID_PRODUCER_EPOCH: FENCED,
  PRODUCER_FENCED: FENCED,
  NON_EMPTY_GROUP: 'Stop its consumers first.',
  INCONSISTENT_GROUP_PROTOCOL: "The group's members do not offer the range assignor. Use another group.",
};

/**
 * Throws unless the broker's `errorCode` is zero. `codeOf` gives the error's name, such as `TOPIC_ALREADY_EXISTS`, and
 * it is a `TransientError` when asking again may help. `action` continues "Cannot …".
 */
export function check(outcome: { errorCode: number; errorMessage?: string | null } | undefined, action: string): void {
  if (!outcome) throw new TransientError(`Cannot ${action}: the broker left it out of its answer.`);
  if (outcome.errorCode === 0) return;
  const known = [...kafkajs().errorCodes, ...LATER_ERRORS].find(({ code }) => code === outcome.errorCode);
  const code = known?.type ?? `ERROR_${outcome.errorCode}`;
  const cause = (outcome.errorMessage || known?.message || 'The broker refused').replace(/\.$/, '');
  const message = `Cannot ${action}: ${cause} (${code}). ${WAYS_OUT[code] ?? ''}`.trimEnd();
  const passing = known?.retriable || ALSO_PASSING.has(code);
  throw Object.assign(passing ? new TransientError(message) : new WeirError(message), { code });
}

/** A leader also says that a partition is unknown while it is setting it up. Only metadata can tell that it is gone. */
export function checkAtLeader(outcome: { errorCode: number } | undefined, action: string): void {
  check(outcome?.errorCode === ERROR.unknownTopicOrPartition ? { errorCode: ERROR.notLeader } : outcome, action);
}

/** The codes that callers act on, where others are thrown. */
export const ERROR = {
  offsetOutOfRange: 1,
  unknownTopicOrPartition: 3,
  notLeader: 6,
  illegalGeneration: 22,
  unknownMember: 25,
  rebalanceInProgress: 27,
  topicExists: 36,
  outOfOrderSequence: 45,
  duplicateSequence: 46,
  unknownProducer: 59,
  memberIdRequired: 79,
} as const;

export function connectionError(step: ConnectionStep, message: string, kind: 'passing' | 'lasting'): WeirError {
  return Object.assign(kind === 'passing' ? new TransientError(message) : new WeirError(message), { step });
}

/** The step at which a connection failed. Undefined for a broker's refusal and any other error. */
export function stepOf(error: unknown): ConnectionStep | undefined {
  return CONNECTION_STEPS.find((step) => error instanceof WeirError && 'step' in error && error.step === step);
}

export function missingTopic(topic: string, wayOut = 'Create it, or check its name.'): WeirError {
  const error = new TransientError(`Topic "${topic}" does not exist. ${wayOut}`);
  return Object.assign(error, { code: 'UNKNOWN_TOPIC_OR_PARTITION' });
}
