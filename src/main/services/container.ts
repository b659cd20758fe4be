import type { Checkpoints } from './history/checkpoints.ts';
import type { StartChild } from './history/child-processes.ts';
import type { History } from './history/history.ts';
import type { PastBatches } from './history/past-batches.ts';
import type { Replays } from './history/replays.ts';
import { type Definitions, definerOf, LazyContainer } from './lazy-container.ts';
import type { Runs } from './runs/runs.ts';
import type { Sockets } from './sockets/sockets.ts';
import type { EmbeddedBroker } from './topics/embedded-broker.ts';
import type { Topics } from './topics/topics.ts';

/** The services that the window, the browser, the command line and the library share. */
export interface Services {
  /** The data folder. */
  home: string;
  startChild: StartChild;
  broker: EmbeddedBroker;
  sockets: Sockets;
  history: History;
  pastBatches: PastBatches;
  checkpoints: Checkpoints;
  runs: Runs;
  replays: Replays;
  topics: Topics;
}

export type ServiceContainer = LazyContainer<Services>;
export type LoadServices = ServiceContainer['load'];

export interface ServiceOptions {
  home: string;
  /** Replaces `fork`, where that cannot work. */
  startChild?: StartChild;
  /** How closing stops the pipelines that still run. */
  stopMode?: 'graceful' | 'now';
}

const service = definerOf<Services>();

/**
 * Says how each service is made and what it needs. Each comes after its dependencies, and they close from the last to the
 * first. Their modules are imported dynamically, so that a command loads only the code that it uses.
 */
export function serviceDefinitions({ home, startChild, stopMode = 'now' }: ServiceOptions): Definitions<Services> {
  return {
    home: service([], () => home),
    startChild: service([], async () => startChild ?? (await import('./history/child-processes.ts')).forkChild),
    broker: service([], async () => new (await import('./topics/embedded-broker.ts')).EmbeddedBroker(home), {
      close: (broker) => broker.close(),
    }),
    sockets: service([], async () => new (await import('./sockets/sockets.ts')).Sockets()),
    history: service([], async () => new (await import('./history/history.ts')).History(home)),
    pastBatches: service([], async () => new (await import('./history/past-batches.ts')).PastBatches(home)),
    checkpoints: service([], async () => new (await import('./history/checkpoints.ts')).Checkpoints(home)),
    runs: service(['broker'], async ({ broker }) => new (await import('./runs/runs.ts')).Runs(home, broker), {
      close: (runs) => runs.stopAll(stopMode),
    }),
    replays: service(
      ['home', 'broker', 'checkpoints', 'history', 'runs'],
      async (dependencies) => new (await import('./history/replays.ts')).Replays(dependencies),
    ),
    topics: service(
      ['home', 'broker'],
      async (dependencies) => new (await import('./topics/topics.ts')).Topics(dependencies),
      { close: (topics) => topics.close() },
    ),
  };
}

/** Loads no service, starts nothing and touches no file until something is asked of it. */
export function serviceContainer(home: string): ServiceContainer {
  return new LazyContainer(serviceDefinitions({ home }));
}
