import type { Plan } from '../../contracts/plan.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { messages } from '../../shared/messages/catalogs/tests.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { PipelineTest } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { describeDifference } from './compare.ts';
import type { TestRunner } from './test-runner.ts';

/** Later differences mostly follow from the first few. */
const SHOWN_DIFFERENCES = 5;

/** Runs one of a pipeline's tests, and says what was wrong, in entries that may each hold several lines. None when it passes. */
export async function runTest(
  testRunner: TestRunner,
  plan: Plan,
  { given, expect }: PipelineTest,
): Promise<Localizable[]> {
  const count = Math.max(...[...Object.values(given), ...Object.values(expect)].map(({ length }) => length));
  const differences: Localizable[][] = [];
  let index = 0;
  const batch = (): Localizable =>
    messages.batch({ number: index + 1, time: formatDuration((index + 1) * plan.interval) });
  try {
    for await (const streams of testRunner.run(plan, given, count)) {
      for (const [stream, records] of streams) {
        const expected = Object.hasOwn(expect, stream) ? expect[stream]![index] : undefined;
        const lines = expected === undefined ? [] : describeDifference(expected, records);
        if (lines.length > 0)
          differences.push([
            messages.streamInBatch({ stream, batch: batch() }),
            ...lines.map((line) => messages.indented({ line })),
          ]);
      }
      index++;
    }
  } catch (error) {
    if (!(error instanceof NodeFailure)) throw error;
    differences.splice(SHOWN_DIFFERENCES - 1, Number.POSITIVE_INFINITY, [
      messages.batchFailed({ batch: batch(), error: error.reason }),
    ]);
  }
  const hidden = differences.length - SHOWN_DIFFERENCES;
  return [
    ...differences.slice(0, SHOWN_DIFFERENCES).flat(),
    ...(hidden > 0 ? [messages.andMore({ count: hidden })] : []),
  ];
}
