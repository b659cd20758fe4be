import type { ErrorPolicy } from './pipeline.ts';
import type { SettingInfo } from './settings.ts';

export type NodeRole = 'source' | 'transformation' | 'output';
export type Guarantee = 'exactly once' | 'at least once';

/** A node type as plain data, for the window, help and the reference page. */
export interface NodeInfo {
  type: string;
  role: NodeRole;
  summary: string;
  /** More for the reference page, in Markdown. */
  details?: string;
  settings: Record<string, SettingInfo>;
  /** Settings that make a valid node. */
  example: Record<string, unknown>;
  inputs: { min: number; max: number };
  defaultOnError: ErrorPolicy;
  /** Its error stream carries records whatever its `onError`. */
  diverts?: boolean;
  /** Only the script that made such a node can run it. */
  scriptOnly?: boolean;
  /** It has a connection test. */
  testable?: boolean;
  /** A preview of this source needs no sample (`own`), or can take one by a `peek`. */
  samples?: 'own' | 'peek';
}
