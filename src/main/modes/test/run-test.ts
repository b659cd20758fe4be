import type { Plan } from '../../contracts/plan.ts';
import { NodeFailure } from '../../engine/failure.ts';
import type { PipelineTest } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { describeDifference } from './compare.ts';
import type { Rehearsal } from './rehearsal.ts';

/** Later differences mostly follow from the first few. */
const SHOWN_DIFFERENCES = 5;

/** Runs one of a pipeline's tests, and gives the lines that say what was wrong. None when it passes. */
export async function runTest(
  rehearsal: Pick<Rehearsal, 'run'>,
  plan: Plan,
  { given, expect }: PipelineTest,
): Promise<string[]> {
  const count = Math.max(...[...Object.values(given), ...Object.values(expect)].map(({ length }) => length));
  const differences: string[][] = [];
  let index = 0;
  const batch = (): string => `batch ${index + 1} (${formatDuration((index + 1) * plan.interval)})`;
  try {
    for await (const streams of rehearsal.run(plan, given, count)) {
      for (const [stream, records] of streams) {
        const expected = Object.hasOwn(expect, stream) ? expect[stream]![index] : undefined;
        const lines = expected === undefined ? [] : describeDifference(expected, records);
        if (lines.length > 0) differences.push([`"${stream}", ${batch()}:`, ...lines.map((line) => `  ${line}`)]);
      }
      index++;
    }
  } catch (error) {
    if (!(error instanceof NodeFailure)) throw error;
    differences.splice(
      SHOWN_DIFFERENCES - 1,
      Number.POSITIVE_INFINITY,
      `${batch()} failed: ${error.message}`.split('\n'),
    );
  }
  const hidden = differences.length - SHOWN_DIFFERENCES;
  return [...differences.slice(0, SHOWN_DIFFERENCES).flat(), ...(hidden > 0 ? [`and ${hidden} more`] : [])];
}
