import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { connect } from '../../base/rpc.ts';
import type { CallArgument, CallName, CallResult, EventMessage } from '../../shared/contract/index.ts';
import type { Reply } from '../../shared/contract/wire.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { BackendApi, BackendOptions, Desktop, Host } from './api.ts';

/** One loaded page's connection to the backend. */
export interface PageLink {
  call(name: unknown, argument: unknown): Promise<Reply>;
  close(): void;
}

/** Makes a typed call from the main thread itself, and throws if it fails. */
export async function ask<Name extends CallName>(
  link: PageLink,
  name: Name,
  argument: CallArgument<Name>,
): Promise<CallResult<Name>> {
  const reply = await link.call(name, argument);
  if ('error' in reply) throw new WeirError(reply.error);
  return reply.result as CallResult<Name>;
}

export interface Router extends Pick<BackendApi, 'close' | 'stopRunsNow'> {
  link(deliver: (event: EventMessage) => void): PageLink;
  /** Resolves, with the reason, only if the backend's thread ends unexpectedly. */
  crashed: Promise<Error>;
}

const NO_DESKTOP: Desktop = { choosePath: async () => null, setMenu() {}, setUnsaved() {}, closeWindow() {} };

/** Starts the backend on a thread of its own. This thread only routes messages between it and the pages. */
export function startBackend(options: BackendOptions, desktop: Partial<Omit<Host, 'emit'>> = {}): Router {
  const pages = new Map<number, (event: EventMessage) => void>();
  let lastPage = 0;
  let closing: Promise<void> | undefined;
  const workerData = { options, hostRunsChildren: desktop.runChild !== undefined };
  const worker = new Worker(threadEntry('app/backend/thread'), { workerData });
  const backend = connect<BackendApi>(worker, {
    emit(event, page) {
      for (const [id, deliver] of pages) if (page === undefined || page === id) deliver(event);
    },
    ...NO_DESKTOP,
    ...desktop,
  } satisfies Host);

  const crashed = new Promise<Error>((resolve) => {
    let cause: Localizable = messages.threadExited;
    worker.on('error', (error) => {
      cause = reasonOf(error);
    });
    worker.on('exit', () => {
      const error = new WeirError(messages.servicesStopped({ cause }));
      backend.close(error);
      if (!closing) resolve(error);
    });
  });

  async function close(): Promise<void> {
    // A thread that has ended has nothing left to close.
    await backend.call('close').catch(() => {});
    await worker.terminate();
  }

  return {
    link(deliver) {
      const page = ++lastPage;
      pages.set(page, deliver);
      return {
        call: (name, argument) =>
          backend.call('call', page, name, argument).catch((error) => ({ error: reasonOf(error) })),
        close() {
          if (pages.delete(page)) backend.send('leave', page);
        },
      };
    },
    crashed,
    close: () => (closing ??= close()),
    stopRunsNow: () => backend.send('stopRunsNow'),
  };
}
