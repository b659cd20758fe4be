import type { Localizable } from '../shared/messages/message.ts';
import type { ErrorPolicy } from '../shared/pipeline/pipeline.ts';
import type { SettingsSpec, SettingValues } from '../shared/pipeline/settings.ts';
import type { ConnectorContext } from './connector.ts';
import type { Recognise, Shortcut } from './shortcut.ts';

/** Something wrong between a node's settings. See `Problem`. */
export interface SpecProblem {
  setting?: string;
  message: Localizable;
  suggestion: Localizable;
  severity?: 'error' | 'warning';
}

/** What every node type declares, once. Validation, forms, help and the reference page follow from it. */
export interface NodeSpec<Spec extends SettingsSpec = SettingsSpec> {
  type: string;
  summary: string;
  /** More for the reference page, in Markdown. */
  details?: string;
  settings: Spec;
  /** Settings that make a valid node. By default, the examples of the required settings. */
  example?: Record<string, unknown>;
  /** How many inputs it takes. By default none for a source, and one for anything else. */
  inputs?: { min: number; max: number };
  /** `fail` unless said otherwise. */
  defaultOnError?: ErrorPolicy;
  /** Only the script that made such a node can run it, so the builder does not offer it. */
  scriptOnly?: boolean;
  /** Checks settings against each other, once each is valid alone. Functions are not compiled: only test for them. */
  check?(settings: SettingValues<Spec>): SpecProblem[];
  /** For the engine's kernels. Code settings are still source here. */
  shortcut?(settings: SettingValues<Spec>, recognise: Recognise): Shortcut | undefined;
  /** Names the form of the node's saved state or position. When an edit changes it, what was saved cannot be used. */
  stateLayout?(settings: SettingValues<Spec>): string;
}

/** What a source or sink says of its connection to the outside. */
export interface Connectable<Spec extends SettingsSpec = SettingsSpec> {
  /**
   * Reaches the outside system, and says in a sentence what it found, or throws an error that names the cause. It
   * consumes and writes nothing, and lets go of everything when `context.signal` aborts. Functions are not compiled.
   */
  testConnection?(settings: SettingValues<Spec>, context: ConnectorContext): Promise<Localizable>;
}
