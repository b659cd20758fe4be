import type { Emit, NarrowSteps } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { formatRecord, viewRecord } from '../../formats/values/display.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import { TransientError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { describeError, failureOf, NodeFailure } from '../failure.ts';
import type { Topology } from '../plan/topology.ts';
import { type FusedNode, fuse } from './fuse.ts';
import { type CoreSetup, KEPT_SAMPLES, type NodeTally } from './task.ts';

/** The fused loop of one core, with the counting, sampling and error policy around it. */
export class StageLoop {
  /** See `FuseBindings.ends`. */
  readonly ends: Emit[][];
  private readonly topology: Topology;
  private readonly activeNode: Int32Array;
  private readonly observing: CoreSetup['observing'];
  private readonly encoded = new Map<number, ValueWriter>();
  readonly counts: Float64Array;
  private readonly fused: FusedNode[];
  private tallies = new Map<number, NodeTally>();

  constructor(
    topology: Topology,
    steps: (NarrowSteps[keyof NarrowSteps] | undefined)[],
    { activeNode, counts, observing }: CoreSetup,
  ) {
    this.topology = topology;
    this.activeNode = activeNode;
    this.observing = observing;
    this.counts = counts;
    this.ends = steps.map(() => []);
    this.fused = fuse(topology, {
      steps,
      ends: this.ends,
      counts: this.counts,
      sampleLimit: observing ? Number.POSITIVE_INFINITY : KEPT_SAMPLES,
      sample: (node, record) => this.sample(node, record),
      reject: (node, record, error) => this.reject(node, record, error),
      activeNode,
    });
  }

  /** For a node that drives the loop and runs code of its own between records. */
  emitter(node: number): Emit {
    const { activeNode } = this;
    const { emit } = this.fused[node]!;
    return (record) => {
      emit(record);
      activeNode[0] = node;
    };
  }

  /** Applies the node's `onError`. */
  reject(node: number, record: unknown, error: unknown): void {
    const { id, onError } = this.topology.nodes[node]!;
    if (onError === 'fail' || error instanceof NodeFailure || error instanceof TransientError) {
      throw new NodeFailure(failureOf(id, error, { record }));
    }
    this.setAside(node, record, error, onError === 'route');
  }

  /** Counts a record as rejected, keeps the first few, and puts it on the error stream if asked to. */
  setAside(node: number, record: unknown, error: unknown, route: boolean): void {
    const { id } = this.topology.nodes[node]!;
    const tally = this.tallyOf(node);
    if (tally.rejected++ < KEPT_SAMPLES) tally.errors.push(describeError(id, error, { record }));
    if (!route) return;
    const { message, line } = describeError(id, error);
    const routed = { node: id, error: englishOf(message), ...(line !== undefined && { line }), record };
    tally.routed++;
    tally.observed?.errors.push(cloneValue(routed));
    this.fused[node]!.route(routed);
    this.activeNode[0] = node;
  }

  /** Ends a task: gives what was counted, and lets go of the task's ends. */
  takeTallies(): Map<number, NodeTally> {
    const { tallies } = this;
    for (const [node, tally] of tallies) tally.output = this.counts[node]!;
    for (const [node, writer] of this.encoded) tallies.get(node)!.observed!.records.push(writer.finish());
    this.encoded.clear();
    this.counts.fill(0);
    this.tallies = new Map();
    for (const ends of this.ends) ends.length = 0;
    return tallies;
  }

  private sample(node: number, record: unknown): void {
    const { samples, observed } = this.tallyOf(node);
    if (samples.length < KEPT_SAMPLES) samples.push(viewRecord(record));
    if (this.observing === 'encoded') this.encode(node, record);
    else observed?.records.push(cloneValue(record));
  }

  /** A record that cannot be encoded, such as one holding a function, stands as its text. */
  private encode(node: number, record: unknown): void {
    if (!this.encoded.has(node)) this.encoded.set(node, new ValueWriter());
    const writer = this.encoded.get(node)!;
    try {
      writer.value(record);
    } catch {
      writer.value(formatRecord(record));
    }
  }

  private tallyOf(node: number): NodeTally {
    let tally = this.tallies.get(node);
    if (!tally) {
      tally = { output: 0, rejected: 0, routed: 0, samples: [], errors: [] };
      if (this.observing) tally.observed = { records: [], errors: [] };
      this.tallies.set(node, tally);
    }
    return tally;
  }
}
