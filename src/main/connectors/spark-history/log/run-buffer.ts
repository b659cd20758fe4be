import type { RecordedBatch, RecordedRun, SparkRecorder } from '../../../contracts/imported-history.ts';

const MOST_HELD = 1000;

/** Gathers batches into few transactions. A run is a function, so that it is described as it is when it is saved. */
export class RunBuffer {
  /** Whether any run was added. */
  used = false;
  private readonly recorder: SparkRecorder;
  private readonly held = new Map<() => RecordedRun, RecordedBatch[]>();
  private count = 0;

  constructor(recorder: SparkRecorder) {
    this.recorder = recorder;
  }

  add(run: () => RecordedRun, batch?: RecordedBatch): void {
    this.used = true;
    if (!this.held.has(run)) this.held.set(run, []);
    if (batch) this.held.get(run)!.push(batch);
    if (++this.count >= MOST_HELD) this.flush();
  }

  flush(): void {
    for (const [run, batches] of this.held) this.recorder.save(run(), batches);
    this.held.clear();
    this.count = 0;
  }
}
