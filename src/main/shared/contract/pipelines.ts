import type { Example } from '../example.ts';
import type { Guarantee, NodeInfo } from '../node-info.ts';
import type { PipelineDocument, Problem } from '../pipeline.ts';
import type { NoArgument } from './index.ts';

export interface OpenedPipeline {
  path: string;
  /** As much of the file as can be drawn. Absent when it is no pipeline at all. */
  document?: PipelineDocument;
  problems: Problem[];
  /** Each output's guarantee, by node id. */
  guarantees: Record<string, Guarantee>;
  example?: Example;
  /** Whether it may run without asking: a bundled example, or this very content was trusted before. */
  trusted: boolean;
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
  'examples.list'(argument: NoArgument): (Example & { path: string })[];
  /** Files opened before, newest first. */
  'pipelines.recent'(argument: NoArgument): { name: string; path: string }[];
  /** Reads, checks and watches a file without running its code. For an example, also runs its `prepare`. */
  'pipelines.open'(argument: { path: string }): OpenedPipeline;
  'pipelines.trust'(argument: { path: string }): OpenedPipeline;
  /** The system's Open dialog. Null when cancelled, and in a browser. */
  'pipelines.choose'(argument: NoArgument): string | null;
}

export interface PipelineEvents {
  /** An opened file changed on disk. */
  'pipeline.changed': OpenedPipeline;
  /** The menu or a second launch asks the window to show a file. */
  'pipeline.requested': { path: string };
}
