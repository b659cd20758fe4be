import type { Calls } from '../../shared/contract/index.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import { connectionTestHandlers } from '../handlers/connection-test.ts';
import { consoleHandlers } from '../handlers/consoles.ts';
import { desktopHandlers } from '../handlers/desktop.ts';
import { draftHandlers } from '../handlers/drafts.ts';
import type { Handler, Handlers } from '../handlers/handler.ts';
import { historyHandlers } from '../handlers/history.ts';
import { importHandlers } from '../handlers/imports.ts';
import { monitorHandlers } from '../handlers/monitor.ts';
import { pipelineHandlers } from '../handlers/pipelines.ts';
import { previewHandlers } from '../handlers/preview.ts';
import { replayHandlers } from '../handlers/replay.ts';
import { runHandlers } from '../handlers/runs.ts';
import { socketHandlers } from '../handlers/sockets.ts';
import { topicHandlers } from '../handlers/topics.ts';
import type { BackendApi, Host } from './api.ts';
import { type BackendServices, backendContainer, type ContainerOptions } from './container.ts';

/** This table is the allow-list: a page can call nothing else. */
const HANDLERS = new Map<unknown, Handler<unknown, unknown>>(
  Object.entries({
    ...pipelineHandlers,
    ...desktopHandlers,
    ...previewHandlers,
    ...runHandlers,
    ...draftHandlers,
    ...connectionTestHandlers,
    ...historyHandlers,
    ...monitorHandlers,
    ...replayHandlers,
    ...importHandlers,
    ...consoleHandlers,
    ...socketHandlers,
    ...topicHandlers,
  } satisfies Handlers<Calls>),
);

/** Answers the pages' calls, and gives each handler the services that it needs. */
export function createBackend(options: ContainerOptions, host: Host): BackendApi {
  const container = backendContainer(options, host);
  let lastLoad: Promise<unknown> = Promise.resolve();
  let closing = false;

  /**
   * Starts work in the order in which it arrived, even when earlier work has to wait for its services to load. It does not
   * wait for the earlier work to finish.
   */
  function inOrder<Result>(
    needs: readonly (keyof BackendServices)[],
    work: (services: never) => Result | Promise<Result>,
  ): Promise<Result> {
    const loading = lastLoad.then(() => container.load(...needs));
    const result = loading.then((services) => work(services as never));
    lastLoad = loading.catch(() => undefined);
    return result;
  }

  function answer(page: number, name: unknown, argument: unknown): unknown {
    const handler = HANDLERS.get(name);
    if (!handler) throw new InputError(messages.unknownCall({ name: String(JSON.stringify(name)) }));
    if (closing) throw new InputError(messages.closing);
    const { data, error } = handler.argument.safeParse(argument);
    if (!error) return inOrder(handler.needs, (services) => handler.run(data, services, page));
    const faults = error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
    throw new InputError(messages.badArgument({ name: String(name), faults: faults.slice(0, 5).join('; ') }));
  }

  return {
    async call(page, name, argument) {
      try {
        return { result: await answer(page, name, argument) };
      } catch (error) {
        return { error: reasonOf(error) };
      }
    },
    leave: (page) =>
      inOrder([], async () => {
        await Promise.all([
          container.existing('liveRuns').then((live) => live?.unsubscribe(page)),
          container.existing('consoles').then((consoles) => consoles?.close(page)),
          container.existing('pageWork').then((work) => work?.stop(page)),
          container.existing('previews').then((previews) => previews?.closePage(page)),
        ]);
      }),
    close() {
      closing = true;
      return inOrder([], () => container.close());
    },
    stopRunsNow: () => void inOrder([], async () => (await container.existing('runs'))?.stopAll('now')),
  };
}
