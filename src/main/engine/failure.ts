import { quoteRecord } from '../formats/values/display.ts';
import { reasonOf, TransientError, WeirError } from '../shared/errors.ts';
import type { NodeError } from '../shared/history/history.ts';
import { describeNodeError } from '../shared/history/history.ts';
import type { Failure } from './tasks/task.ts';
import { placeInCode } from './user-code.ts';

/** An error that has found its node. It passes through the nodes before that one untouched. */
export class NodeFailure extends WeirError {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(describeNodeError(failure.error));
    this.failure = failure;
  }
}

/** `cause` holds the record, when one is to blame. */
export function describeError(node: string | undefined, error: unknown, cause?: { record: unknown }): NodeError {
  const named = error instanceof Error && !(error instanceof WeirError) && error.name !== 'Error';
  return {
    node,
    message: named ? `${error.name}: ${error.message}` : reasonOf(error),
    ...placeInCode(error),
    ...(cause && { record: quoteRecord(cause.record) }),
  };
}

export function failureOf(node: string | undefined, error: unknown, cause?: { record: unknown }): Failure {
  if (error instanceof NodeFailure) return error.failure;
  return { error: describeError(node, error, cause), transient: error instanceof TransientError };
}

/** Runs a node's part, and blames it for whatever that throws. */
export async function blaming<Result>(node: string, action: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (error) {
    throw new NodeFailure(failureOf(node, error));
  }
}
