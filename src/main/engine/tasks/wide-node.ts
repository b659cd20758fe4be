import {
  type Collector,
  type Emit,
  type OperatorContext,
  type Pair,
  type Placement,
  shownState,
  type WideOperator,
  type WideSpec,
} from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { viewRecord } from '../../formats/values/display.ts';
import { groupOf, ownerOf } from '../../formats/values/keys.ts';
import type { RecordView } from '../../shared/history/history.ts';
import { KeyedState } from '../state/keyed-state.ts';
import { weighKeys } from './key-weights.ts';
import { readShuffle, ShuffleWriter } from './shuffle.ts';
import type { StageLoop } from './stage-loop.ts';
import { type CoreSetup, KEPT_ENTRIES, type Task, type TaskResult, type Work } from './task.ts';

/** A wide operator on one core: the map side of its shuffle, the reduce side, and its state. */
export class WideNode {
  /** The input that was opened last, until it is flushed. */
  collector: Collector | undefined;
  private readonly node: number;
  private readonly operator: WideOperator;
  private readonly placement: Placement;
  private readonly setup: CoreSetup;
  private readonly spec: WideSpec;
  private state = new KeyedState();
  /** Made again only when the state has changed. */
  private sample: RecordView[] | undefined;

  constructor(
    node: number,
    spec: WideSpec,
    settings: Record<string, unknown>,
    setup: CoreSetup,
    context: OperatorContext,
  ) {
    this.node = node;
    this.spec = spec;
    this.operator = spec.make(settings, context);
    this.placement = spec.placement(settings);
    this.setup = setup;
  }

  restore(blocks: Uint8Array[], partition: number): void {
    this.state = new KeyedState();
    this.sample = undefined;
    this.state.restore(blocks, (group) => this.owns(partition, group));
  }

  /** Opens one input for a task. `flush` adds its blocks and its greatest event time to the result. */
  collect(side: number, task: Task, loop: StageLoop): { add: Emit; flush(result: TaskResult): void } {
    const { node } = this;
    const writer = new ShuffleWriter(this.placement, this.setup.plan.cores, task.partition);
    let highest = Number.NEGATIVE_INFINITY;
    const collector = this.operator.collect({
      side,
      time: task.batchId,
      send: (key, value) => writer.send(key, value),
      maxEventTime: task.maxEventTimes.get(node),
      seeEventTime: (maxEventTime) => {
        if (maxEventTime > highest) highest = maxEventTime;
      },
      divert: (record, reason) => loop.setAside(node, record, reason, true),
    });
    this.collector = collector;
    return {
      add: collector.add,
      flush: (result) => {
        this.collector = undefined;
        collector.flush?.();
        result.shuffled.push(...writer.blocks(node, side));
        if (Number.isFinite(highest))
          result.maxEventTimes.set(node, Math.max(highest, result.maxEventTimes.get(node) ?? highest));
      },
    };
  }

  /** Runs the reduce side, key group by key group in ascending order. */
  reduce(
    task: Task,
    work: Extract<Work, { kind: 'reduce' }>,
    fires: boolean,
    loop: StageLoop,
  ): Pick<TaskResult, 'state' | 'keys'> {
    const { node } = this;
    const sides = this.setup.plan.nodes[node]!.inputs.length;
    const arrived = readShuffle(work.blocks, sides);
    const keys = this.placement === 'key' ? weighKeys(arrived.values()) : undefined;
    const initial = work.first ? this.initialByGroup(task.partition) : new Map<number, Pair[]>();
    const groups =
      this.placement === 'key' ? [...arrived.keys(), ...initial.keys(), ...this.state.filledGroups()] : [0];
    const emit = loop.emitter(node);
    let size: number | undefined;

    for (const number of [...new Set(groups)].sort((a, b) => a - b)) {
      const state = this.state.group(number);
      const held = this.operator.reduce(
        {
          time: task.batchId,
          fires,
          inputs: arrived.get(number) ?? Array.from({ length: sides }, () => []),
          initial: initial.get(number) ?? [],
          maxEventTime: work.maxEventTime,
          table: (name) => state.table(name),
          derived: <Value>(build: () => Value) => {
            state.derived ??= build();
            return state.derived as Value;
          },
          reject: (record, error) => loop.reject(node, record, error),
        },
        emit,
      );
      arrived.delete(number);
      if (held !== undefined) size = (size ?? 0) + held;
    }
    if (size === undefined && !work.snapshot) return { keys };
    const changes = this.state.save(work.snapshot);
    if (changes || !this.sample) this.sample = this.sampleState();
    return { keys, state: { size: size ?? 0, changes, sample: this.sample } };
  }

  private sampleState(): RecordView[] {
    const sample: RecordView[] = [];
    const { settings } = this.setup.plan.nodes[this.node]!;
    for (const number of this.state.filledGroups().sort((a, b) => a - b)) {
      for (const pair of shownState(this.spec, (name) => this.state.group(number).table(name), settings)) {
        if (sample.push(viewRecord(pair)) === KEPT_ENTRIES) return sample;
      }
    }
    return sample;
  }

  private owns(partition: number, group: number): boolean {
    return ownerOf(group, this.setup.plan.cores) === partition;
  }

  private initialByGroup(partition: number): Map<number, Pair[]> {
    const groups = new Map<number, Pair[]>();
    for (const pair of this.operator.initial ?? []) {
      const group = groupOf(pair[0]);
      if (!this.owns(partition, group)) continue;
      if (!groups.has(group)) groups.set(group, []);
      groups.get(group)!.push(cloneValue(pair));
    }
    return groups;
  }
}
