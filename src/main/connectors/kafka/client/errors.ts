import { TransientError, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { messages as meanings } from '../../../shared/messages/catalogs/kafka-errors.ts';
import { type Localizable, withEnglish } from '../../../shared/messages/message.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import { CONNECTION_STEPS, type ConnectionStep } from '../../../shared/topics/kafka-connection.ts';
import { kafkajs } from './kafkajs.ts';

interface ErrorCode {
  code: number;
  type: string;
  retriable: boolean;
  message?: string;
}

const MEANINGS: Record<string, Localizable | undefined> = { ...meanings };

/** Error codes that are newer than kafkajs's table. */
const LATER_ERRORS = [
  { code: 89, type: 'THROTTLING_QUOTA_EXCEEDED', retriable: true },
  { code: 90, type: 'PRODUCER_FENCED', retriable: false },
];

/** kafkajs does not count these as retriable, though a restart or a busy coordinator causes them. */
const ALSO_RETRIABLE = new Set(['BROKER_NOT_AVAILABLE', 'CONCURRENT_TRANSACTIONS', 'OPERATION_NOT_ATTEMPTED']);

const SUGGESTIONS: Record<string, Localizable> = {
  TOPIC_AUTHORIZATION_FAILED: messages.askForAccess,
  GROUP_AUTHORIZATION_FAILED: messages.askForAccess,
  CLUSTER_AUTHORIZATION_FAILED: messages.askForAccess,
  TRANSACTIONAL_ID_AUTHORIZATION_FAILED: messages.askForAccess,
  INVALID_TOPIC_EXCEPTION: messages.topicNameRule,
  MESSAGE_TOO_LARGE: messages.writeSmallerRecords,
  INVALID_RECORD: messages.compactedNeedsKeys,
  INVALID_PRODUCER_EPOCH: messages.producerFenced,
  PRODUCER_FENCED: messages.producerFenced,
  NON_EMPTY_GROUP: messages.stopConsumers,
  INCONSISTENT_GROUP_PROTOCOL: messages.rangeAssignorMissing,
};

/** A broker's own words are in English, so English shows them alone. Chinese also says what the error code means. */
function causeOf(known: ErrorCode | undefined, errorMessage: string | null | undefined): Localizable {
  const meaning = (known && MEANINGS[known.type]) ?? known?.message ?? messages.refusedWithUnknownCode;
  if (!errorMessage) return meaning;
  const words = errorMessage.replace(/\.$/, '');
  return withEnglish(messages.meaningAndWords({ meaning, words }), () => words);
}

/**
 * Throws unless the broker's `errorCode` is zero. `codeOf` gives the error's name, such as `TOPIC_ALREADY_EXISTS`, and
 * it is a `TransientError` when asking again may help. `failure` starts the message, as in "Cannot …".
 */
export function check(
  outcome: { errorCode: number; errorMessage?: string | null } | undefined,
  failure: Localizable,
): void {
  if (!outcome) throw new TransientError(messages.leftOutOfAnswer({ failure }));
  if (outcome.errorCode === 0) return;
  const known: ErrorCode | undefined = [...kafkajs().errorCodes, ...LATER_ERRORS].find(
    ({ code }) => code === outcome.errorCode,
  );
  const code = known?.type ?? `ERROR_${outcome.errorCode}`;
  const cause = causeOf(known, outcome.errorMessage);
  const message = sentences(messages.refused({ failure, cause, code }), SUGGESTIONS[code]);
  const isRetriable = known?.retriable || ALSO_RETRIABLE.has(code);
  throw Object.assign(isRetriable ? new TransientError(message) : new WeirError(message), { code });
}

/**
 * Like `check`, for an answer from a partition leader. A leader also calls a partition unknown while it is setting it
 * up, so that error is retried, and the next metadata request tells whether the partition is really gone.
 */
export function checkAtLeader(outcome: { errorCode: number } | undefined, failure: Localizable): void {
  check(outcome?.errorCode === ERROR.unknownTopicOrPartition ? { errorCode: ERROR.notLeader } : outcome, failure);
}

/** The error codes that callers handle themselves, without `check`. */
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

export function connectionError(
  step: ConnectionStep,
  message: Localizable,
  kind: 'transient' | 'permanent',
): WeirError {
  return Object.assign(kind === 'transient' ? new TransientError(message) : new WeirError(message), { step });
}

/** The step at which a connection failed. Undefined for a broker's refusal and any other error. */
export function stepOf(error: unknown): ConnectionStep | undefined {
  return CONNECTION_STEPS.find((step) => error instanceof WeirError && 'step' in error && error.step === step);
}

export function missingTopic(topic: string, suggestion: Localizable = messages.createOrCheckName): WeirError {
  const error = new TransientError(messages.topicMissing({ topic, suggestion: suggestion }));
  return Object.assign(error, { code: 'UNKNOWN_TOPIC_OR_PARTITION' });
}
