import type { NodeCheckpoint } from '../../contracts/store.ts';
import type { ComputedBatch } from '../../engine/batch/batch-computation.ts';
import { roundTime, sumUp } from '../../engine/batch/batch-report.ts';
import type { EngineHost, Failure } from '../../engine/tasks/task.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { stagesFeeding } from './graph.ts';
import type { Briefing, Report } from './protocol.ts';
import type { Due, Streaming } from './streaming.ts';

/** Has Spark compute a pipeline's batches, and makes of its tasks' reports what local cores would give. */
export class Computation {
  private readonly streaming: Streaming;
  private readonly host: EngineHost;
  /** Where the side inputs are. A run reads them afresh. */
  private readonly sides: Map<string, NodeCheckpoint>;
  /** Numbers the executors' threads in the order they are first seen. */
  private readonly lanes = new Map<string, number>();

  constructor(streaming: Streaming, host: EngineHost) {
    this.streaming = streaming;
    this.host = host;
    this.sides = streaming.sideStarts;
  }

  /** Only the outputs that have `tickets` are written. `startedAt` is the `performance.now()` from which task times count. */
  async run(due: Due, tickets: Map<number, unknown>, startedAt: number): Promise<ComputedBatch> {
    const { topology, answers } = this.streaming;
    answers.begin(await this.brief(due, tickets));
    const began = { clock: Date.now(), since: performance.now() - startedAt };
    let reports: Report[];
    let failure: Failure | undefined;
    try {
      reports = (await this.streaming.compute()).flatMap((part) => decodeValue(part) as Report | Report[]);
    } catch (error) {
      const lasting = answers.failures.find(({ result }) => !result.failure!.transient);
      reports = lasting ? [lasting] : answers.failures.slice(-1);
      failure = reports[0]?.result.failure ?? this.streaming.sources.blame(error);
    }

    const took = Date.now() - began.clock;
    const nodeTimes = new Map<number, number>();
    const tasks = reports.map(({ head, executor, thread, startedAt, duration, ...report }) => {
      for (const [method, ...parameters] of report.remarks) Reflect.apply(this.host[method], this.host, parameters);
      for (const [node, time] of report.nodeTimes) nodeTimes.set(node, (nodeTimes.get(node) ?? 0) + time);
      // The executor's clock may be off, but the task did run within the job.
      const start = roundTime(began.since + Math.max(0, Math.min(startedAt - began.clock, took - duration)));
      const core = this.laneOf(`${executor} ${thread}`);
      return { node: topology.nodes[head]!.id, core, executor, start, duration: roundTime(duration) };
    });
    const nodes = new Map<string, NodeCheckpoint>();
    for (const [node, mark] of reports.flatMap(({ result }) => [...result.marks])) {
      const { id, layout } = topology.nodes[node]!;
      nodes.set(id, { layout, mark: Math.max(mark, nodes.get(id)?.mark ?? this.streaming.marks.get(id) ?? mark) });
    }
    return { ...sumUp(topology, due.elapsed, reports, nodeTimes), tasks, state: [], nodes, failure };
  }

  /** The batch's outputs are committed, so its marks and state count. */
  finish(due: Due, { nodes }: ComputedBatch): Promise<void> {
    for (const [id, { mark }] of nodes) this.streaming.marks.set(id, mark!);
    return this.streaming.finish(due);
  }

  private async brief(
    { batchId, elapsed, partitions }: Due,
    tickets: Map<number, unknown>,
  ): Promise<Omit<Briefing, 'deployment'>> {
    const { topology, connectors, marks } = this.streaming;
    const indexOf = (id: string): number => topology.nodes.findIndex((node) => node.id === id);
    const versions = await connectors.plan(batchId, { nodes: this.sides }, 1);
    for (const [id, { position }] of versions) this.sides.get(id)!.position = position;
    await connectors.acknowledge(versions);
    const outputs: Briefing['outputs'] = new Map();
    for (const [node, ticket] of tickets) {
      const firsts = new Map<number, number>();
      let index = 0;
      for (const stage of stagesFeeding(topology, node)) {
        firsts.set(stage, index);
        index += partitions[stage]!;
      }
      outputs.set(node, { ticket, firsts });
    }
    return {
      batchId,
      elapsed,
      outputs,
      sides: new Map([...versions].map(([id, { splits }]) => [indexOf(id), splits[0]])),
      marks: new Map([...marks].map(([id, mark]) => [indexOf(id), mark])),
    };
  }

  private laneOf(thread: string): number {
    if (!this.lanes.has(thread)) this.lanes.set(thread, this.lanes.size);
    return this.lanes.get(thread)!;
  }
}
