import { commands } from '../../cli/commands.ts';
import { type Program, runLine } from '../../cli/program.ts';
import type { StartChild } from '../../services/child-processes.ts';
import { PastBatches } from '../../services/history/past-batches.ts';
import { createServices } from '../../services/index.ts';
import { Previews } from '../../services/pipelines/previews.ts';
import { LiveRuns } from '../../services/runs/live-runs.ts';
import type { Calls, EventMessage } from '../../shared/contract/index.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { connectionTestHandlers } from '../handlers/connection-test.ts';
import { consoleHandlers } from '../handlers/consoles.ts';
import { desktopHandlers } from '../handlers/desktop.ts';
import { draftHandlers } from '../handlers/drafts.ts';
import type { Emit, Handler, Handlers } from '../handlers/handler.ts';
import { historyHandlers } from '../handlers/history.ts';
import { importHandlers } from '../handlers/imports.ts';
import { monitorHandlers } from '../handlers/monitor.ts';
import { pipelineHandlers } from '../handlers/pipelines.ts';
import { previewHandlers } from '../handlers/preview.ts';
import { replayHandlers } from '../handlers/replay.ts';
import { runHandlers } from '../handlers/runs.ts';
import { socketHandlers } from '../handlers/sockets.ts';
import { topicHandlers } from '../handlers/topics.ts';
import type { BackendApi, BackendOptions, Host } from './api.ts';
import { Consoles } from './consoles.ts';
import { Imports } from './imports.ts';
import { OpenedPipelines } from './opened-pipelines.ts';
import { PageWork } from './page-work.ts';
import { Preferences } from './preferences.ts';

/** The services behind the contract. The table of handlers is the allow-list: nothing else can be called. */
export function createBackend(
  { home, file, startChild }: BackendOptions & { startChild?: StartChild },
  host: Host,
): BackendApi {
  const emit: Emit = (name, data, page) => host.emit({ name, data } as EventMessage, page);
  const services = createServices(home, startChild);
  const program: Program = { commands, services: async () => services, place: 'console' };
  const consoles = new Consoles(program, emit);
  const pipelines = new OpenedPipelines({
    home,
    preferences: new Preferences(home),
    named: file,
    runLine: (line, terminal) => runLine(program, line, terminal),
    changed: (opened) => emit('pipeline.changed', opened),
    usedNames: () => services.history.pipelines().map(({ name }) => name),
    isRunning: (name) => services.runs.get(name) !== undefined,
  });
  const previews = new Map<number, Previews>();
  function previewsOf(page: number): Previews {
    if (!previews.has(page)) previews.set(page, new Previews(services));
    return previews.get(page)!;
  }
  const live = new LiveRuns(home, services.runs);
  const imports = new Imports(home, emit);
  const work = new PageWork();
  const table: Handlers<Calls> = {
    ...pipelineHandlers(pipelines, consoles, home),
    ...desktopHandlers(host),
    ...previewHandlers(previewsOf, pipelines),
    ...runHandlers(services, pipelines, emit),
    ...draftHandlers,
    ...connectionTestHandlers(services, pipelines),
    ...historyHandlers(services.history),
    ...monitorHandlers(new PastBatches(home), live, emit),
    ...replayHandlers(services, pipelines, work, emit),
    ...importHandlers(imports),
    ...consoleHandlers(consoles),
    ...socketHandlers(services.sockets, emit),
    ...topicHandlers(services, emit),
  };
  const handlers = new Map<unknown, Handler<unknown, unknown>>(Object.entries(table));
  let closing = false;

  function answer(page: number, name: unknown, argument: unknown): unknown {
    const handler = handlers.get(name);
    if (!handler) throw new InputError(`Weir has no call named ${JSON.stringify(name)}.`);
    if (closing) throw new InputError('Weir is closing.');
    const { data, error } = handler.argument.safeParse(argument);
    if (!error) return handler.run(data, page);
    const faults = error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
    throw new InputError(`${name} was called with a bad argument. ${faults.slice(0, 5).join('; ')}`);
  }

  return {
    async call(page, name, argument) {
      try {
        return { result: await answer(page, name, argument) };
      } catch (error) {
        return { error: reasonOf(error) };
      }
    },
    async leave(page) {
      live.unsubscribe(page);
      await Promise.all([consoles.close(page), work.stop(page), previews.get(page)?.close()]);
      previews.delete(page);
    },
    async close() {
      closing = true;
      await Promise.all([consoles.close(), pipelines.close(), ...[...previews.values()].map((own) => own.close())]);
      await Promise.all([imports.close(), work.stop(), services.runs.stopAll('graceful')]);
      await services.close();
    },
    hurry: () => void services.runs.stopAll('now'),
  };
}
