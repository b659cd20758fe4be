import type { SparkRequest } from '../../../connectors/support/spark-adapter.ts';
import { Connectors } from '../../../engine/batch/connectors.ts';
import { connectorContext } from '../../../engine/connector-context.ts';
import { blaming, failureOf } from '../../../engine/failure.ts';
import { CorePool } from '../../../engine/tasks/core-pool.ts';
import type { EngineHost, Failure, Task, TaskResult } from '../../../engine/tasks/task.ts';
import { profileTask } from '../../../engine/tasks/task-profiler.ts';
import { UserCode } from '../../../engine/user-code.ts';
import { adapterOf } from '../adapters.ts';
import type { HostCall, TaskOutcome } from '../protocol.ts';
import type { PipelineCopy } from './pipeline-copy.ts';
import type { TaskChannel } from './task-channel.ts';

/** A task's console output and notices are cut off after this many. */
const MOST_HOST_CALLS = 1000;

export type TimedResult = Pick<TaskOutcome, 'result' | 'nodeTimes' | 'duration'>;

/** Which of an output's partitions a task writes, and the ticket that the driver got for the batch. */
type Staging = { index: number; ticket: unknown };

export function failed(failure: Failure): TaskResult {
  return { tallies: new Map(), shuffled: [], staged: new Map(), maxEventTimes: new Map(), failure };
}

/** A task slot: one core thread on an executor, which is watched for endless loops as a local core is. */
export class Slot {
  /** By node: which state the thread holds. */
  readonly held = new Map<number, { stamp: number; partition: number; batchId: number }>();
  /** Present while a task is using the slot. It resolves when that task is done. */
  taken: Promise<void> | undefined;
  private readonly host: EngineHost;
  private readonly pool: CorePool;
  private readonly ending = new AbortController();
  private pipeline: PipelineCopy | undefined;
  /** The outputs whose partitions are committed here. */
  private outputs: Connectors | undefined;
  private hostCalls: HostCall[] = [];
  private channel: TaskChannel | undefined;

  constructor(embeddedBroker: EngineHost['embeddedBroker'], hadoop: (parts: Uint8Array[]) => Promise<Uint8Array[]>) {
    const keep = (...call: HostCall): void => {
      if (this.hostCalls.length < MOST_HOST_CALLS) this.hostCalls.push(call);
    };
    this.host = {
      embeddedBroker,
      callHost: (request) =>
        request === 'block' ? this.channel!.nextBlock() : hadoop((request as Exclude<SparkRequest, 'block'>).hadoop),
      notify: (...notice) => keep('notify', ...notice),
      setStatus: (node, status) => keep('setStatus', node, status),
      print: (text) => keep('print', text),
      log: (text) => keep('log', text),
    };
    this.pool = new CorePool(this.host, 'workers/executor-core');
  }

  /** Starts the thread if it has died, and gives it this pipeline if it has another. Either way its state is lost. */
  async load(pipeline: PipelineCopy): Promise<void> {
    if (pipeline === this.pipeline && !this.pool.damaged) return;
    this.pipeline = undefined;
    this.held.clear();
    await this.closeOutputs();
    await this.pool.load(pipeline.setup, new Map(), 1);
    this.pipeline = pipeline;
  }

  /** Replaces what the thread holds of a node's state with one partition's. */
  restore(node: number, partition: number, blocks: Uint8Array[]): Promise<void> {
    const { id } = this.pipeline!.topology.nodes[node]!;
    return blaming(id, () => this.pool.restore(0, partition, new Map([[node, blocks]])));
  }

  /** `channel` is where the task gets its input blocks. */
  run(task: Task, channel: TaskChannel): Promise<TimedResult> {
    this.channel = channel;
    return this.timed(task.head, () => this.pool.run(0, task));
  }

  /** Gives one partition's buffered records to an output. The result speaks of that output alone, under its own index. */
  async write(output: number, task: Omit<Task, 'head' | 'outputs'>, staging: Staging): Promise<TimedResult> {
    const { source, sink } = this.pipeline!.writers.get(output)!;
    const { batchId, elapsed } = task;
    const timed = await this.timed(output, async () => {
      const outputs = await this.openOutputs();
      const own = await outputs.begin(batchId, elapsed, new Map());
      const ticket = own.has(output) ? own.get(output) : staging.ticket;
      const result = await this.pool.run(0, {
        ...task,
        head: source,
        outputs: new Map([[sink, { ...staging, ticket }]]),
      });
      // The stage that buffered the records has counted and sampled them already.
      const tally = result.tallies.get(sink);
      const tallies = new Map(tally && [[output, { ...tally, output: 0, samples: [] }]]);
      const staged = result.staged.get(sink);
      const commitsHere = own.has(output) && !result.failure;
      if (commitsHere) await outputs.commit(output, batchId, [staged], (request) => this.pool.serve(sink, request));
      return { ...result, tallies, staged: new Map(commitsHere || result.failure ? [] : [[output, staged]]) };
    });
    const time = [...timed.nodeTimes.values()].reduce((total, each) => total + each, 0);
    return { ...timed, nodeTimes: new Map(time > 0 ? [[output, time]] : []) };
  }

  takeHostCalls(): HostCall[] {
    return this.hostCalls.splice(0);
  }

  async close(): Promise<void> {
    await this.pool.close();
    await this.closeOutputs();
    this.ending.abort();
  }

  /** Whatever `compute` throws becomes a failure of `node`. */
  private async timed(node: number, compute: () => Promise<TaskResult>): Promise<TimedResult> {
    const began = performance.now();
    const timeByNode = profileTask(() => this.pool.nodeOn(0));
    const result = await compute().catch((error) => failed(failureOf(this.pipeline!.topology.nodes[node]!.id, error)));
    // Spark may run the failed task again elsewhere, so nothing of it may stay in an output here.
    if (result.failure) await this.closeOutputs();
    const duration = performance.now() - began;
    return { result, duration, nodeTimes: timeByNode(duration) };
  }

  private async openOutputs(): Promise<Connectors> {
    if (this.outputs) return this.outputs;
    const { setup, topology } = this.pipeline!;
    const wanted = topology.nodes.filter((node) => adapterOf(node).commitsInTasks?.(node.settings));
    this.outputs = new Connectors(topology, this.host);
    await this.outputs.open(
      new UserCode(setup.plan, this.host.log),
      new Map(),
      (id) => connectorContext(setup, id, this.host, this.ending.signal),
      (id) => wanted.some((node) => node.id === id),
    );
    return this.outputs;
  }

  private async closeOutputs(): Promise<void> {
    await this.outputs?.close();
    this.outputs = undefined;
  }
}
