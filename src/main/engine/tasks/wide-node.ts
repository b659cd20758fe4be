import type { Emit, Pair, Placement, WideOperator } from '../../core/operator.ts';
import { cloneValue } from '../../core/values/clone.ts';
import { groupOf, ownerOf } from '../../core/values/keys.ts';
import type { CoreSetup, Task, TaskResult, Work } from '../task.ts';
import { KeyedState } from './keyed-state.ts';
import { readShuffle, ShuffleWriter } from './shuffle.ts';
import type { StageLoop } from './stage-loop.ts';

/** A wide operator on one core: the near side of its shuffle, the far side, and its state. */
export class WideNode {
  private readonly node: number;
  private readonly operator: WideOperator;
  private readonly placement: Placement;
  private readonly setup: CoreSetup;
  private state = new KeyedState();

  constructor(node: number, operator: WideOperator, placement: Placement, setup: CoreSetup) {
    this.node = node;
    this.operator = operator;
    this.placement = placement;
    this.setup = setup;
  }

  restore(blocks: Uint8Array[]): void {
    this.state = new KeyedState();
    this.state.restore(blocks, (group) => this.owns(group));
  }

  /** Opens one input for a task. `flush` adds its blocks and its mark to the result. */
  collect(side: number, task: Task, loop: StageLoop): { add: Emit; flush(result: TaskResult): void } {
    const { node } = this;
    const writer = new ShuffleWriter(this.placement, this.setup.plan.cores, task.partition);
    let highest = Number.NEGATIVE_INFINITY;
    const collector = this.operator.collect({
      side,
      time: task.batchId,
      send: (key, value) => writer.send(key, value),
      mark: task.marks.get(node),
      offerMark: (mark) => {
        if (mark > highest) highest = mark;
      },
      divert: (record, reason) => loop.setAside(node, record, reason, true),
    });
    return {
      add: collector.add,
      flush(result) {
        collector.flush?.();
        result.shuffled.push(...writer.blocks(node, side));
        if (Number.isFinite(highest)) result.marks.set(node, Math.max(highest, result.marks.get(node) ?? highest));
      },
    };
  }

  /** Runs the far side, group by group in ascending order. */
  reduce(task: Task, work: Extract<Work, { kind: 'reduce' }>, fires: boolean, loop: StageLoop): TaskResult['state'] {
    const { node } = this;
    const sides = this.setup.plan.nodes[node]!.inputs.length;
    const arrived = readShuffle(work.blocks, sides);
    const initial = work.first ? this.initialByGroup() : new Map<number, Pair[]>();
    const due = this.placement === 'key' ? [...arrived.keys(), ...initial.keys(), ...this.state.filledGroups()] : [0];
    const emit = loop.emitter(node);
    let size: number | undefined;

    for (const number of [...new Set(due)].sort((a, b) => a - b)) {
      const state = this.state.group(number);
      const held = this.operator.reduce(
        {
          time: task.batchId,
          fires,
          inputs: arrived.get(number) ?? Array.from({ length: sides }, () => []),
          initial: initial.get(number) ?? [],
          mark: work.mark,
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
    if (size === undefined && !work.snapshot) return undefined;
    return { size: size ?? 0, changes: this.state.save(work.snapshot) };
  }

  private owns(group: number): boolean {
    return ownerOf(group, this.setup.plan.cores) === this.setup.core;
  }

  private initialByGroup(): Map<number, Pair[]> {
    const groups = new Map<number, Pair[]>();
    for (const pair of this.operator.initial ?? []) {
      const group = groupOf(pair[0]);
      if (!this.owns(group)) continue;
      if (!groups.has(group)) groups.set(group, []);
      groups.get(group)!.push(cloneValue(pair));
    }
    return groups;
  }
}
