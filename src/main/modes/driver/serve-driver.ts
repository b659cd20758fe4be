import { connect, type Port } from '../../base/rpc.ts';
import type { Catalog } from '../../contracts/plan.ts';
import type { CheckpointStore } from '../../contracts/store.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import type { DriverApi, OpenedRun, RunListener, RunOptions, RunRequest, SupervisorApi } from './protocol.ts';

/** Makes this thread the driver of one run, for the supervisor at the other end of `port`. */
export function serveDriver<Options extends RunOptions>(
  port: Port,
  catalog: Catalog,
  openStore: (home: string, name: string) => CheckpointStore,
  openRun: (request: RunRequest<Options>) => Promise<OpenedRun>,
): void {
  let store: CheckpointStore;
  let opened: OpenedRun | undefined;

  const listener: RunListener = {
    happened: (event) => supervisor.send('happened', event),
    phaseChanged: (...change) => supervisor.send('phaseChanged', ...change),
    stateChanged: (change) => supervisor.send('stateChanged', change),
    stalled: (node) => supervisor.send('stalled', node),
  };
  const host: EngineHost = {
    embeddedBroker: (server) => supervisor.call('embeddedBroker', server),
    callHost: (request) => supervisor.call('callHost', request),
    notify: (level, text, node) => listener.happened({ type: 'noticed', level, text, node }),
    setStatus: (node, status) => supervisor.send('statusChanged', node, status),
    print: (text) => listener.happened({ type: 'printed', text }),
    log: (text) => listener.happened({ type: 'logged', text }),
  };

  const api: DriverApi<Options> = {
    async open(plan, home, options) {
      store = openStore(home, plan.name);
      try {
        opened = await openRun({ plan, options, catalog, home, store, host, listener });
        return opened.runId;
      } catch (error) {
        try {
          store.close();
        } catch {
          // The reason why the run could not open matters more, and is often the same.
        }
        throw error;
      }
    },
    run: () => opened!.run().finally(() => store.close()),
    apply: (plan, consent) => opened!.apply(plan, consent),
    skip: () => opened!.skip(),
    pause: () => opened?.pause(),
    resume: () => opened?.resume(),
    step: () => opened?.step(),
    stop: (mode) => opened?.stop(mode),
  };
  const supervisor = connect<SupervisorApi>(port, api);
}
