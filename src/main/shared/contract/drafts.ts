import type { Guarantee } from '../pipeline/node-info.ts';
import type { Problem } from '../pipeline/pipeline.ts';
import type { SettingInfo } from '../pipeline/settings.ts';
import type { NoArgument } from './no-argument.ts';

export interface DraftCheck {
  problems: Problem[];
  /** Each output's guarantee, by node id. */
  guarantees: Record<string, Guarantee>;
}

export interface DraftCalls {
  /** Checks `text` as if it were the file at `path`. It runs none of its code, and reads and writes no file. */
  'drafts.check'(argument: { path: string; text: string }): DraftCheck;
  /** The settings at the top of a pipeline file. */
  'drafts.settings'(argument: NoArgument): Record<string, SettingInfo>;
}
