import type { Example } from '../pipeline/example.ts';
import type { Guarantee, NodeInfo } from '../pipeline/node-info.ts';
import type { PipelineDocument, Problem } from '../pipeline/pipeline.ts';
import type { NoArgument } from './no-argument.ts';

export interface OpenedPipeline {
  path: string;
  /** With LF line ends, whatever the file has. Absent when it cannot be read. */
  text?: string;
  /** As much of the file as can be drawn. Absent when it is no pipeline at all. */
  document?: PipelineDocument;
  problems: Problem[];
  /** Each output's guarantee, by node id. */
  guarantees: Record<string, Guarantee>;
  example?: Example;
  /** It has never been saved, and `path` is a placeholder in the data folder. */
  untitled: boolean;
  /** Whether its code may run without asking. Edits neither give trust nor take it. */
  trusted: boolean;
  /** Unsaved edits, which outlive the window. They are `stale` if the file has changed since they began. */
  draft?: { text: string; stale: boolean };
}

/** A pipeline as it is on screen. Without `text`, as it is on disk. */
export interface PipelineOnScreen {
  path: string;
  text?: string;
}

export interface ListedPipeline {
  name: string;
  path: string;
  unsaved?: true;
}

export interface AppInfo {
  version: string;
  home: string;
  /** The file named on the command line, else the one last opened, else the `kafka-relay` example. */
  initialPath: string;
}

export interface PipelineCalls {
  'app.info'(argument: NoArgument): AppInfo;
  'catalog.list'(argument: NoArgument): NodeInfo[];
  'examples.list'(argument: NoArgument): (Example & { path: string; types: string[] })[];
  /** Files opened before, newest first. */
  'pipelines.recent'(argument: NoArgument): ListedPipeline[];
  /** Reads, checks and watches a file without running its code. For an example, also runs its `prepare`. */
  'pipelines.open'(argument: { path: string }): OpenedPipeline;
  /**
   * Creates an untitled pipeline, and returns its path. An empty one is trusted. A copy of the Base64 bytes in `copyOf`
   * is not.
   */
  'pipelines.create'(argument: { copyOf?: string }): string;
  'pipelines.trust'(argument: { path: string }): OpenedPipeline;
  /** Stores unsaved edits, so that they survive a crash. Null drops them. */
  'pipelines.keepDraft'(argument: { path: string; text: string | null }): OpenedPipeline | null;
  /** Saves the text. With `to`, it is saved under that path, and the unsaved edits of the old path are dropped. */
  'pipelines.save'(argument: { path: string; text: string; to?: string }): OpenedPipeline;
  /** Takes it off the recent list, and drops its unsaved edits. */
  'pipelines.close'(argument: { path: string }): null;
  /** Writes it to `to` as a script for the library. */
  'pipelines.export'(argument: PipelineOnScreen & { to: string }): null;
}

export interface PipelineEvents {
  /** An opened file changed on disk. */
  'pipeline.changed': OpenedPipeline;
  /** The system or a second launch asks the window to show a file. */
  'pipeline.requested': { path: string };
}
