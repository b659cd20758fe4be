import type { ImportProgress } from '../history/spark.ts';
import type { Localizable } from '../messages/message.ts';
import type { NoArgument } from './no-argument.ts';

export interface ImportState {
  id: string;
  progress: ImportProgress;
}

export interface ImportCalls {
  /**
   * `source` is a file, a folder or an address, and `id` any new text. Answers once a file has been read, or as soon as
   * an application is being recorded, which goes on until it ends or is stopped.
   */
  'imports.start'(argument: { id: string; source: string }): { names: string[]; notes: Localizable[] };
  /** Stops an import, and keeps what it has read. */
  'imports.stop'(argument: { id: string }): null;
  'imports.list'(argument: NoArgument): ImportState[];
}

export interface ImportEvents {
  /** At most ten a second. */
  'imports.changed': ImportState[];
  /** The recording of an application has failed after `imports.start` returned. */
  'imports.failed': { message: Localizable };
}
