import { codeOf, messageOf } from '../../shared/errors.ts';

/** Kafka's error codes, under Kafka's names. */
export const ERROR = {
  NONE: 0,
  OFFSET_OUT_OF_RANGE: 1,
  CORRUPT_MESSAGE: 2,
  UNKNOWN_TOPIC_OR_PARTITION: 3,
  MESSAGE_TOO_LARGE: 10,
  OFFSET_METADATA_TOO_LARGE: 12,
  INVALID_TOPIC_EXCEPTION: 17,
  INVALID_REQUIRED_ACKS: 21,
  ILLEGAL_GENERATION: 22,
  INCONSISTENT_GROUP_PROTOCOL: 23,
  INVALID_GROUP_ID: 24,
  UNKNOWN_MEMBER_ID: 25,
  INVALID_SESSION_TIMEOUT: 26,
  REBALANCE_IN_PROGRESS: 27,
  UNSUPPORTED_VERSION: 35,
  TOPIC_ALREADY_EXISTS: 36,
  INVALID_PARTITIONS: 37,
  INVALID_REPLICATION_FACTOR: 38,
  INVALID_CONFIG: 40,
  INVALID_REQUEST: 42,
  UNSUPPORTED_FOR_MESSAGE_FORMAT: 43,
  OUT_OF_ORDER_SEQUENCE_NUMBER: 45,
  INVALID_PRODUCER_EPOCH: 47,
  INVALID_TXN_STATE: 48,
  INVALID_PRODUCER_ID_MAPPING: 49,
  INVALID_TRANSACTION_TIMEOUT: 50,
  OPERATION_NOT_ATTEMPTED: 55,
  KAFKA_STORAGE_ERROR: 56,
  NON_EMPTY_GROUP: 68,
  GROUP_ID_NOT_FOUND: 69,
  UNSUPPORTED_COMPRESSION_TYPE: 76,
  GROUP_MAX_SIZE_REACHED: 81,
  FENCED_INSTANCE_ID: 82,
  GROUP_SUBSCRIBED_TO_TOPIC: 86,
  INVALID_RECORD: 87,
  UNSTABLE_OFFSET_COMMIT: 88,
} as const;

/** A refusal that the client is told of with an error code. */
export class KafkaError extends Error {
  readonly errorCode: number;

  constructor(name: keyof typeof ERROR, message: string = name) {
    super(message);
    this.errorCode = ERROR[name];
  }
}

/** A request that has no answer in the protocol. Its connection is closed. */
export class BadRequestError extends Error {}

export interface Outcome {
  errorCode: number;
  errorMessage: string | null;
}

/** Turns a `KafkaError` or a disk failure into Kafka's error code. Any other error is a bug, and is thrown again. */
export function failureOf(error: unknown): Outcome {
  // A message can quote the client, and must fit a string of the protocol.
  const errorMessage = messageOf(error).slice(0, 1000);
  if (error instanceof KafkaError) return { errorCode: error.errorCode, errorMessage };
  if (/^(E[A-Z]+$|SQLITE_(FULL|IOERR))/.test(codeOf(error) ?? '')) {
    return { errorCode: ERROR.KAFKA_STORAGE_ERROR, errorMessage };
  }
  throw error;
}

/** What `action` returns with no error, or `fallback` with the reason that it was refused. */
export function attempt<Fields extends object>(action: () => Fields, fallback: NoInfer<Fields>): Fields & Outcome {
  try {
    return { errorCode: ERROR.NONE, errorMessage: null, ...action() };
  } catch (error) {
    return { ...fallback, ...failureOf(error) };
  }
}

export function outcomeOf(action: () => void): Outcome {
  return attempt(() => {
    action();
    return {};
  }, {});
}
