import type { RecordedBatch, RecordedRun, SparkRecorder } from '../../../contracts/imported-history.ts';

const MAX_PENDING = 1000;

/** Gathers batches into few transactions. A run is a function, so that it is described as it is when it is saved. */
export class RunBuffer {
  /** Whether any run was added. */
  used = false;
  private readonly recorder: SparkRecorder;
  private readonly pending = new Map<() => RecordedRun, RecordedBatch[]>();
  private count = 0;

  constructor(recorder: SparkRecorder) {
    this.recorder = recorder;
  }

  add(run: () => RecordedRun, batch?: RecordedBatch): void {
    this.used = true;
    if (!this.pending.has(run)) this.pending.set(run, []);
    if (batch) this.pending.get(run)!.push(batch);
    if (++this.count >= MAX_PENDING) this.flush();
  }

  flush(): void {
    for (const [run, batches] of this.pending) this.recorder.save(run(), batches);
    this.pending.clear();
    this.count = 0;
  }
}
