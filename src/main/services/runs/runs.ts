import type { Plan } from '../../contracts/plan.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import type { RunEvent, RunState } from '../../shared/runs/run.ts';
import type { DriverOptions } from '../../workers/driver.ts';
import type { EmbeddedBroker } from '../topics/embedded-broker.ts';
import { Run, type RunDependencies } from './run.ts';

export type { Run };
export type StartOptions = DriverOptions & Pick<RunDependencies, 'host'>;

/** The pipelines that this process is running. */
export class Runs {
  private readonly running = new Map<string, Run>();
  private readonly subscribers = new Set<(name: string, event: RunEvent) => void>();
  private readonly home: string;
  private readonly embeddedBroker: RunDependencies['embeddedBroker'];

  constructor(home: string, broker: EmbeddedBroker) {
    this.home = home;
    this.embeddedBroker = (server) => broker.addressOf(server);
  }

  /**
   * Resolves once the run has started, or was stopped while starting. `get` finds the run as soon as this is called.
   */
  async start(plan: Plan, options: StartOptions, listener?: (event: RunEvent) => void): Promise<Run> {
    const run = this.launch(plan, options, listener);
    await run.started;
    return run;
  }

  /** As `start`, but gives the run while it is still starting. The caller must await its `started`. */
  launch(plan: Plan, { host, ...options }: StartOptions, listener?: (event: RunEvent) => void): Run {
    if (this.get(plan.name)) throw new WeirError(messages.alreadyRunning({ name: plan.name }));
    const run = new Run(plan, options, {
      home: this.home,
      embeddedBroker: this.embeddedBroker,
      host,
      listener: (event) => {
        listener?.(event);
        for (const subscriber of this.subscribers) subscriber(plan.name, event);
      },
    });
    this.running.set(plan.name, run);
    return run;
  }

  /** Subscribes to the events of every run, whoever started it. Returns a function that unsubscribes. */
  subscribe(subscriber: (name: string, event: RunEvent) => void): () => void {
    this.subscribers.add(subscriber);
    return () => void this.subscribers.delete(subscriber);
  }

  get(name: string): Run | undefined {
    const run = this.running.get(name);
    return run?.state.phase === 'stopped' ? undefined : run;
  }

  list(): RunState[] {
    return [...this.running.values()].map(({ state }) => state).filter(({ phase }) => phase !== 'stopped');
  }

  async stopAll(mode: 'graceful' | 'now'): Promise<void> {
    await Promise.all([...this.running.values()].map((run) => run.stop(mode)));
  }
}
