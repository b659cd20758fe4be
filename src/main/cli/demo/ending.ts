import type { StartOptions } from '../../services/runs/runs.ts';
import type { BatchSummary } from '../../shared/history/history.ts';
import type { Example } from '../../shared/pipeline/example.ts';
import type { DemoConsole } from './demo-console.ts';

/**
 * The option with which an example's run ends itself. There is none when the end depends on a console: the pipeline
 * could be idle before a typed line has reached it.
 */
export function stopCondition({
  consoles = [],
  batches,
  feed,
}: Example): Pick<StartOptions, 'batches' | 'untilIdle'> | undefined {
  if (consoles.some((spec) => spec.await !== undefined)) return undefined;
  if (batches !== undefined) return { batches };
  return feed || consoles.some((spec) => spec.type !== undefined) ? undefined : { untilIdle: true };
}

/** What a demo without such an ending still waits for, worded as the reason it would fail. */
export function stillMissing(example: Example, consoles: DemoConsole[], batches: BatchSummary[]): string | undefined {
  const waiting = consoles.find(({ satisfied }) => !satisfied);
  if (waiting) return `"${waiting.spec.await}" never came to ${waiting.spec.title}`;
  if (batches.length < (example.batches ?? 0)) return 'too few batches ran';
  if (consoles.some(({ spec }) => spec.await !== undefined)) return undefined;
  const drained = batches.some(({ inputSize }) => inputSize > 0) && batches.at(-1)?.inputSize === 0;
  return drained ? undefined : 'the typed lines never reached the pipeline';
}
