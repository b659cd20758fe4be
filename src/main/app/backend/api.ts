import type { MessagePort } from 'node:worker_threads';
import type { MenuEntry, PathRequest } from '../../shared/contract/desktop.ts';
import type { EventMessage, Events } from '../../shared/contract/index.ts';
import type { Reply } from '../../shared/contract/wire.ts';

export interface BackendOptions {
  home: string;
  /** The file named on the command line, as an absolute path. */
  file?: string;
}

/** Sends an event to every page, or to the one named. */
export type Emit = <Name extends keyof Events>(name: Name, data: Events[Name], page?: number) => void;

/** What the main thread asks of the backend. */
export interface BackendApi {
  /** `name` and `argument` are as a page sent them, unchecked. It never rejects. */
  call(page: number, name: unknown, argument: unknown): Promise<Reply>;
  /** The page has closed or reloaded, so its consoles, previews and replays end. */
  leave(page: number): Promise<void>;
  /** Ends the consoles, lets each run finish its batch, and closes the services. */
  close(): Promise<void>;
  /** Stops the runs at once, so that `close` does not wait for their batches. */
  stopRunsNow(): void;
}

/** What only the desktop app can do. */
export interface Desktop {
  choosePath(request: PathRequest): Promise<string | null>;
  setMenu(menu: MenuEntry[]): unknown;
  setUnsaved(unsaved: boolean): unknown;
  closeWindow(): unknown;
}

/**
 * Runs `entry` in a process that talks over `port`, and ends when that is closed. Resolves when the process has ended.
 */
export type RunChild = (entry: string, port: MessagePort) => Promise<void>;

/** What the backend asks of the main thread. */
export interface Host extends Desktop {
  /** An event for every page, or for the one named. */
  emit(event: EventMessage, page?: number): void;
  /** Offered only where `fork` cannot work. */
  runChild?: RunChild;
}
