import type { SplitOutput, SplitReader } from '../../contracts/source.ts';
import { emitWithColumns } from '../../formats/notation/notation.ts';
import { InputRecorder, playBack } from '../../formats/recorded-input.ts';
import type { LineShortcut } from '../fast-paths/line-shortcut.ts';
import type { StageLoop } from './stage-loop.ts';
import type { Task, TaskResult, Work } from './task.ts';

/** A source on one core: it brings a task's records into the fused loop, from wherever they are. */
export class SourceNode {
  private readonly node: number;
  private readonly loop: StageLoop;
  private readonly reader: () => Promise<SplitReader>;
  private readonly shortcut: LineShortcut | undefined;

  constructor(node: number, loop: StageLoop, reader: () => Promise<SplitReader>, shortcut: LineShortcut | undefined) {
    this.node = node;
    this.loop = loop;
    this.reader = reader;
    this.shortcut = shortcut;
  }

  /** Gives an encoded copy of the records, if the task asked for one and it fits the limit. */
  async read(work: Exclude<Work, { kind: 'reduce' }>, recordLimit: Task['recordLimit']): Promise<TaskResult['input']> {
    const { node, loop } = this;
    const emit = loop.emitter(node);
    const plain: SplitOutput = {
      emit,
      emitRows: (columns) => emitWithColumns(columns, emit),
      reject: (record, error) => loop.reject(node, record, error),
    };
    if (work.kind === 'given') {
      const emitRow = emitWithColumns(work.columns ?? [], emit);
      for (const record of work.records) emitRow(record);
    } else if (work.kind === 'recorded') playBack(work.partition, plain);
    else {
      const recorder = recordLimit === undefined ? undefined : new InputRecorder(recordLimit);
      // A copy counts its records too, so that the driver does not take it for an endless loop.
      const count = (): void => void loop.counts[node]!++;
      const output = work.kind === 'copy' ? { emit: count, reject: count } : this.shortened(plain);
      const [reader] = await Promise.all([this.reader(), this.shortcut?.loaded()]);
      try {
        await reader.read(work.split, recorder?.tap(output) ?? output);
      } finally {
        this.shortcut?.flush?.();
      }
      return recorder?.finish();
    }
    return undefined;
  }

  private shortened({ emit, reject, emitRows }: SplitOutput): SplitOutput {
    const { take: lines, flush } = this.shortcut ?? {};
    if (!flush) return { emit, reject, lines, emitRows };
    const emitInTurn = (record: unknown): void => {
      flush();
      emit(record);
    };
    return { emit: emitInTurn, reject, lines, emitRows: (columns) => emitWithColumns(columns, emitInTurn) };
  }
}
