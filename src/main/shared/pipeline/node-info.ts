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
  /** The node sends some records to its error stream even when `onError` is not `route`. */
  diverts?: boolean;
  /** Only the script that made such a node can run it. */
  scriptOnly?: boolean;
  /** The node type has a connection test. */
  testable?: boolean;
  /** In a preview, this source makes its `own` records, or can `peek` at its system for some without consuming them. */
  samples?: 'own' | 'peek';
}
