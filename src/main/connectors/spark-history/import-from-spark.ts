import type { SparkRecorder } from '../../contracts/imported-history.ts';
import { type ImportProgress, type ImportResult, isAddress } from '../../shared/history/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { readLogs } from './log/read-log.ts';
import { followApplication } from './rest/follow.ts';

const STEPS = 200;

/** `source` is the path of event logs or the address of a UI. What was read before `signal` aborts is kept. */
export async function importFromSpark(
  source: string,
  recorder: SparkRecorder,
  report: (progress: ImportProgress) => void,
  signal: AbortSignal,
): Promise<ImportResult> {
  let skipped: Localizable[] = [];
  if (isAddress(source)) {
    await followApplication(source, recorder, () => report({ following: recorder.histories()[0]! }), signal);
  } else {
    let lastStep = -1;
    const progress = (read: number, size: number): void => {
      const step = Math.floor((read / size) * STEPS);
      if (step > lastStep) report({ read, size });
      lastStep = step;
    };
    skipped = await readLogs(source, recorder, progress, signal);
  }
  return { histories: recorder.histories(), skipped, stopped: signal.aborted };
}
