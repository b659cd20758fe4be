import type { Catalog } from '../../../contracts/plan.ts';
import type { SparkRequest, SparkSide } from '../../../contracts/spark.ts';
import { Connectors } from '../../../engine/batch/connectors.ts';
import { connectorContext } from '../../../engine/connector-context.ts';
import { failureOf } from '../../../engine/failure.ts';
import { Topology } from '../../../engine/plan/topology.ts';
import { CorePool, type PoolSetup } from '../../../engine/tasks/core-pool.ts';
import { samplePlace } from '../../../engine/tasks/place-sampler.ts';
import type { EngineHost, Failure, Task, TaskResult } from '../../../engine/tasks/task.ts';
import { UserCode } from '../../../engine/user-code.ts';
import type { Remark, Report } from '../protocol.ts';
import type { Exchange } from './exchange.ts';

/** A task's console output and notices are cut off after this many. */
const MOST_REMARKS = 1000;

export function failed(failure: Failure): TaskResult {
  return { tallies: new Map(), shuffled: [], staged: new Map(), marks: new Map(), failure };
}

/** One core thread on an executor, under the same watch for runaway code as at home. It runs one task at a time. */
export class Slot {
  /** By node: which state the thread holds. */
  readonly held = new Map<number, { stamp: number; partition: number; batchId: number }>();
  /** Present while a task has it, and resolves when that lets go. */
  taken: Promise<void> | undefined;
  private readonly catalog: Catalog;
  private readonly host: EngineHost;
  private readonly pool: CorePool;
  private readonly ending = new AbortController();
  private setup: PoolSetup | undefined;
  /** The outputs whose partitions are committed here. */
  private outputs: Connectors | undefined;
  private remarks: Remark[] = [];
  private exchange: Exchange | undefined;

  constructor(catalog: Catalog, embeddedBroker: () => Promise<string>, hadoop: SparkSide['hadoop']) {
    const keep = (...remark: Remark): void => {
      if (this.remarks.length < MOST_REMARKS) this.remarks.push(remark);
    };
    this.catalog = catalog;
    this.host = {
      embeddedBroker,
      callHost: (request) =>
        request === 'block' ? this.exchange!.nextBlock() : hadoop((request as Exclude<SparkRequest, 'block'>).hadoop),
      notify: (level, text, node) => keep('notify', level, text, node),
      setStatus: (node, status) => keep('setStatus', node, status),
      print: (text) => keep('print', text),
      log: (text) => keep('log', text),
    };
    this.pool = new CorePool(this.host);
  }

  /** Starts the thread if it has died, and gives it this pipeline if it has another. Either loses the state. */
  async ready(setup: PoolSetup): Promise<void> {
    if (setup === this.setup && !this.pool.damaged) return;
    this.setup = undefined;
    this.held.clear();
    await this.closeOutputs();
    await this.pool.load(setup, new Map());
    this.setup = setup;
  }

  async run(task: Task, exchange: Exchange): Promise<Pick<Report, 'result' | 'nodeTimes' | 'duration'>> {
    this.exchange = exchange;
    const began = performance.now();
    const shareOut = samplePlace(() => this.pool.nodeOn(0));
    const result = await this.compute(task).catch((error) =>
      failed(failureOf(this.setup!.plan.nodes[task.head]!.id, error)),
    );
    // What a failed commit leaves in an output belongs to a task that may next run elsewhere.
    if (result.failure) await this.closeOutputs();
    const duration = performance.now() - began;
    return { result, duration, nodeTimes: shareOut(duration) };
  }

  takeRemarks(): Remark[] {
    return this.remarks.splice(0);
  }

  async close(): Promise<void> {
    await this.pool.close();
    await this.closeOutputs();
    this.ending.abort();
  }

  private async compute(task: Task): Promise<TaskResult> {
    const { batchId, elapsed } = task;
    const outputs = task.outputs.size > 0 ? await this.openOutputs() : undefined;
    const tickets = [...((await outputs?.begin(batchId, elapsed, new Map())) ?? [])];
    const own = tickets.filter(([node]) => task.outputs.has(node));
    for (const [node, ticket] of own) task.outputs.get(node)!.ticket = ticket;
    const result = await this.pool.run(0, task);
    if (result.failure) return result;
    for (const [node] of own) {
      await outputs!.commit(node, batchId, [result.staged.get(node)], (request) => this.pool.serve(node, request));
      result.staged.delete(node);
    }
    return result;
  }

  private async openOutputs(): Promise<Connectors> {
    if (this.outputs) return this.outputs;
    const setup = this.setup!;
    const settingsOf = (id: string): Record<string, unknown> =>
      setup.plan.nodes.find((node) => node.id === id)!.settings;
    this.outputs = new Connectors(new Topology(setup.plan, this.catalog), this.host);
    await this.outputs.open(
      new UserCode(setup.plan, this.host.log),
      new Map(),
      (id) => connectorContext(setup, id, this.host, this.ending.signal),
      (id, spec) => spec.kind === 'sink' && spec.commitsAlone?.(settingsOf(id)) === true,
    );
    return this.outputs;
  }

  private async closeOutputs(): Promise<void> {
    await this.outputs?.close();
    this.outputs = undefined;
  }
}
