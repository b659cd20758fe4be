import type { Plan } from '../../contracts/plan.ts';
import type { Result, RunningBatch } from '../../shared/contract/monitor.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import { readKeyState } from './key-state.ts';
import { formatMetrics } from './metrics.ts';
import { RunTally } from './run-tally.ts';
import type { Runs } from './runs.ts';

interface Subscription {
  name: string;
  node: string | undefined;
  deliver(result: Result): void;
}

/** What the pipelines of this process are doing, for the window and for programs. */
export class LiveRuns {
  private readonly tallies = new Map<string, RunTally>();
  private readonly subscriptions = new Map<number, Subscription>();
  private readonly home: string;
  private readonly runs: Runs;

  constructor(home: string, runs: Runs) {
    this.home = home;
    this.runs = runs;
    runs.subscribe((name, event) => {
      if (!this.tallies.has(name)) this.tallies.set(name, new RunTally());
      for (const result of this.tallies.get(name)!.record(event)) {
        for (const each of this.subscriptions.values()) {
          if (each.name === name && (each.node ?? result.node) === result.node) each.deliver(result);
        }
      }
    });
  }

  running(name: string): RunningBatch | undefined {
    return this.tallies.get(name)?.running;
  }

  metrics(): string {
    return formatMetrics(this.tallies);
  }

  results(name: string, node?: string): Result[] {
    const ids = this.planOf(name).nodes.flatMap(({ id, type }) => (type === 'dashboard' ? id : []));
    if (ids.length === 0) throw new InputError(messages.noDashboard({ name }));
    if (node !== undefined && !ids.includes(node)) {
      throw new InputError(messages.dashboardMissing({ name, node, nodes: ids }));
    }
    return (node === undefined ? ids : [node]).flatMap((id) => this.tallies.get(name)!.results.get(id) ?? []);
  }

  /** Gives the latest results, and then delivers each new one, through later runs of that name too. */
  subscribe(subscriber: number, subscription: Subscription): Result[] {
    const latest = this.results(subscription.name, subscription.node);
    this.subscriptions.set(subscriber, subscription);
    return latest;
  }

  unsubscribe(subscriber: number): void {
    this.subscriptions.delete(subscriber);
  }

  state(name: string, node: string, key: unknown): { batchId?: number; json?: string } {
    if (this.runs.get(name)?.state.cluster) throw new InputError(messages.stateOnCluster({ name }));
    return readKeyState(this.home, this.planOf(name), node, key);
  }

  private planOf(name: string): Plan {
    const run = this.runs.get(name);
    if (!run) throw new InputError(messages.notRunningHere({ name }));
    return run.plan;
  }
}
