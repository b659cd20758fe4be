import type { ConnectorContext } from '../../contracts/connector.ts';
import type { RecordedInput } from '../../contracts/store.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/engine.ts';
import type { Topology } from '../plan/topology.ts';
import type { CorePool } from '../tasks/core-pool.ts';
import type { Failure, Task, TaskResult } from '../tasks/task.ts';

type Planned = ReadonlyMap<string, { splits: unknown[] }>;

/**
 * Gathers a copy of one batch's input for the history, as its tasks end. Sources whose splits can be read again share
 * an allowance of bytes. Once such a source has outgrown it, only its splits are kept, and its tasks copy nothing more.
 */
export class InputKeeper {
  private readonly topology: Topology;
  private readonly plan: Planned;
  /** By node, and then by partition. Undefined for a source that is no longer being copied. */
  private readonly kept = new Map<number, Uint8Array[] | undefined>();
  /** The splits that their readers have added to, by node and partition. */
  private readonly amended = new Map<string, unknown>();
  private bytesLeft: number;

  constructor(topology: Topology, plan: Planned, allowance: number) {
    this.topology = topology;
    this.plan = plan;
    this.bytesLeft = allowance;
    topology.specs.forEach(({ kind }, node) => {
      if (kind === 'source') this.kept.set(node, []);
    });
  }

  /** How many bytes of its input a task that starts now may record, if any. */
  recordLimitOf({ head }: Task): number | undefined {
    if (!this.kept.get(head)) return undefined;
    return this.isOnlyCopy(head) ? Number.POSITIVE_INFINITY : this.bytesLeft || undefined;
  }

  take({ head, partition }: Task, { input, split, failure }: TaskResult): void {
    if (split !== undefined) this.amended.set(`${head} ${partition}`, split);
    const partitions = this.kept.get(head);
    if (!partitions || failure) return;
    const counts = !this.isOnlyCopy(head);
    if (input && !(counts && input.length > this.bytesLeft)) {
      partitions[partition] = input;
      if (counts) this.bytesLeft -= input.length;
    } else {
      if (counts) this.bytesLeft += partitions.reduce((total, { length }) => total + length, 0);
      this.kept.set(head, undefined);
    }
  }

  /** Reads the splits that no task has read to their end, only for the history. It stops at a failure, and gives it. */
  async readRest(pool: CorePool): Promise<Failure | undefined> {
    const nothing = { batchId: 0, elapsed: 0, outputs: new Map(), sides: new Map(), maxEventTimes: new Map() };
    for (const head of [...this.kept.keys()]) {
      for (const [partition, split] of this.splitsOf(head).entries()) {
        const task: Task = { ...nothing, head, partition, work: { kind: 'copy', split } };
        task.recordLimit = this.recordLimitOf(task);
        if (task.recordLimit === undefined || this.kept.get(head)![partition]) continue;
        const result = await pool.run(0, task);
        if (result.failure) return result.failure;
        this.take(task, result);
      }
    }
    return undefined;
  }

  /** By node id. A source with no splits is left out. */
  gathered(): Map<string, RecordedInput> {
    const inputs = new Map<string, RecordedInput>();
    for (const [node, partitions] of this.kept) {
      const { id } = this.topology.nodes[node]!;
      const splits = this.splitsOf(node).map((split, at) => this.amended.get(`${node} ${at}`) ?? split);
      if (splits.length === 0) continue;
      if (partitions && splits.every((_, at) => partitions[at])) inputs.set(id, { kind: 'records', partitions });
      else if (!this.isOnlyCopy(node)) inputs.set(id, { kind: 'splits', splits });
      else inputs.set(id, { kind: 'lost', reason: messages.inputNotRecorded });
    }
    return inputs;
  }

  private splitsOf(node: number): unknown[] {
    return this.plan.get(this.topology.nodes[node]!.id)?.splits ?? [];
  }

  private isOnlyCopy(node: number): boolean {
    const spec = this.topology.specs[node]!;
    return spec.kind === 'source' && (!spec.rereadable || spec.scriptOnly === true);
  }
}

/** The version that each side input gave a batch, with its data unless the history `has` that. */
export async function sideInputs(
  { nodes, specs }: Topology,
  plan: Planned,
  contextOf: (node: string) => ConnectorContext,
  has: (version: string) => boolean,
): Promise<[string, RecordedInput][]> {
  const inputs: [string, RecordedInput][] = [];
  for (const [node, spec] of specs.entries()) {
    if (spec.kind !== 'narrow' || !spec.side) continue;
    const { id } = nodes[node]!;
    const version = plan.get(id)!.splits[0] as string;
    try {
      const data = has(version) ? undefined : await spec.side.pack(contextOf(id), version);
      inputs.push([id, { kind: 'side', version, data }]);
    } catch (error) {
      inputs.push([id, { kind: 'lost', reason: messages.sideNotCopied({ reason: reasonOf(error) }) }]);
    }
  }
  return inputs;
}
