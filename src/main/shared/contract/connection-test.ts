import type { Localizable } from '../messages/message.ts';
import type { PipelineOnScreen } from './pipelines.ts';

export interface ConnectionResult {
  ok: boolean;
  /** What was found, or the cause of the failure and the way out. */
  message: Localizable;
}

export interface ConnectionTestCalls {
  /** It runs no code, but may send the secrets that a node names to the host that it names, and so needs trust. */
  'node.testConnection'(argument: PipelineOnScreen & { node: string }): ConnectionResult;
}
