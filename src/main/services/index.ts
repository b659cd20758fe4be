import { forkChild, type StartChild } from './child-processes.ts';
import { Checkpoints } from './history/checkpoints.ts';
import { History } from './history/history.ts';
import { Runs } from './runs/runs.ts';
import { Sockets } from './sockets/sockets.ts';
import { EmbeddedBroker } from './topics/embedded-broker.ts';
import { Topics } from './topics/topics.ts';

/** What the window, the browser, the command line and the library all work through. */
export interface Services {
  home: string;
  broker: EmbeddedBroker;
  runs: Runs;
  history: History;
  checkpoints: Checkpoints;
  topics: Topics;
  sockets: Sockets;
  startChild: StartChild;
  /** Stops whatever still runs, at once. Stop runs gracefully first, where that is wanted. */
  close(): Promise<void>;
}

/** Starts nothing and touches no file until something is asked of it. */
export function createServices(home: string, startChild: StartChild = forkChild): Services {
  const broker = new EmbeddedBroker(home);
  const runs = new Runs(home, broker);
  const topics = new Topics({ home, broker });
  return {
    home,
    broker,
    runs,
    history: new History(home),
    checkpoints: new Checkpoints(home),
    topics,
    sockets: new Sockets(),
    startChild,
    async close() {
      topics.close();
      await runs.stopAll('now');
      await broker.close();
    },
  };
}
