import type { NodeCheckpoint } from '../../contracts/store.ts';
import { roundTime, sumUp } from '../../engine/batch/batch-report.ts';
import type { ComputedBatch, ComputeRequest, Executor } from '../../engine/batch/parts.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import type { Failure } from '../../engine/tasks/task.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import { adapterOf } from './adapters.ts';
import { stagesFeeding } from './graph.ts';
import type { BatchDescription, TaskOutcome } from './protocol.ts';
import type { ScheduledBatch, Streaming } from './streaming.ts';

/** Has Spark run a batch's job, and turns its tasks' outcomes into what local cores would give. */
export class SparkExecutor implements Executor<ScheduledBatch> {
  readonly topology: Topology;
  private readonly streaming: Streaming;
  /** Numbers the executors' threads in the order in which they are first seen, for the timeline. */
  private readonly coreNumbers = new Map<string, number>();

  constructor(streaming: Streaming) {
    this.streaming = streaming;
    this.topology = streaming.topology;
  }

  async compute(request: ComputeRequest<ScheduledBatch>): Promise<ComputedBatch> {
    const { topology } = this;
    const { endpoint, host, sources } = this.streaming;
    const description = this.describe(request);
    endpoint.begin(description);
    const began = { clock: Date.now(), since: performance.now() - request.startedAt };
    let outcomes: TaskOutcome[];
    let failure: Failure | undefined;
    try {
      outcomes = (await this.streaming.compute()).flatMap((part) => decodeValue(part) as TaskOutcome | TaskOutcome[]);
    } catch (error) {
      const lasting = endpoint.failures.find(({ result }) => !result.failure!.transient);
      outcomes = lasting ? [lasting] : endpoint.failures.slice(-1);
      failure = outcomes[0]?.result.failure ?? sources.blame(error);
    }

    const took = Date.now() - began.clock;
    const nodeTimes = new Map<number, number>();
    const tasks = outcomes.map(({ head, executor, thread, startedAt, duration, ...outcome }) => {
      for (const [method, ...parameters] of outcome.hostCalls) Reflect.apply(host[method], host, parameters);
      for (const [node, time] of outcome.nodeTimes) nodeTimes.set(node, (nodeTimes.get(node) ?? 0) + time);
      // The executor's clock may be wrong, but the task did run within the job.
      const start = roundTime(began.since + Math.max(0, Math.min(startedAt - began.clock, took - duration)));
      const core = this.coreNumberOf(`${executor} ${thread}`);
      return { node: topology.nodes[head]!.id, core, executor, start, duration: roundTime(duration) };
    });
    const nodes = new Map<string, NodeCheckpoint>();
    for (const [node, time] of outcomes.flatMap(({ result }) => [...result.maxEventTimes])) {
      const { id, layout } = topology.nodes[node]!;
      const known = (nodes.get(id) ?? request.saved.get(id))?.maxEventTime;
      nodes.set(id, { layout, maxEventTime: Math.max(time, known ?? time) });
    }
    const committedByTasks = topology.nodes
      .filter((node, index) => request.tickets.has(index) && adapterOf(node).commitsInTasks?.(node.settings))
      .map(({ id }) => id);
    const summed = sumUp(topology, description.elapsed, outcomes, nodeTimes);
    return { ...summed, tasks, committedByTasks, state: [], nodes, failure };
  }

  /** The driver has no cores of its own on which to run an output's code. */
  serve(): Promise<void> {
    return Promise.reject(new WeirError(messages.cannotRunOnCluster));
  }

  private describe(request: ComputeRequest<ScheduledBatch>): Omit<BatchDescription, 'deployment'> {
    const { topology } = this;
    const { batch, plan, saved, tickets, committed } = request;
    const { batchId, origin, partitions } = batch;
    const description = { outputs: new Map(), sides: new Map(), maxEventTimes: new Map() };
    for (const [node, { id }] of topology.nodes.entries()) {
      const { maxEventTime } = saved.get(id)!;
      if (maxEventTime !== undefined) description.maxEventTimes.set(node, maxEventTime);
      if (topology.specs[node]!.kind === 'narrow' && plan.has(id)) description.sides.set(node, plan.get(id)!.splits[0]);
      if (!tickets.has(node) || committed.has(id)) continue;
      const firstIndexes = new Map<number, number>();
      let index = 0;
      for (const stage of stagesFeeding(topology, node)) {
        firstIndexes.set(stage, index);
        index += partitions[stage]!;
      }
      description.outputs.set(node, { ticket: tickets.get(node), firstIndexes });
    }
    return { batchId, elapsed: batchId - origin, ...description };
  }

  private coreNumberOf(thread: string): number {
    if (!this.coreNumbers.has(thread)) this.coreNumbers.set(thread, this.coreNumbers.size);
    return this.coreNumbers.get(thread)!;
  }
}
