import type { Plan } from '../../contracts/plan.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { recordsIn } from '../../formats/recorded-input.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchRange, ReplayReport } from '../../shared/history/replay.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { PipelineTest } from '../../shared/pipeline/pipeline.ts';
import type { RunEvent } from '../../shared/runs/run.ts';
import { PreviewThread } from '../preview/preview-thread.ts';
import { compareBatches } from './compare-batches.ts';
import { Playback } from './playback.ts';
import { type Refilled, refillWindows, windowLengths } from './refill.ts';
import type { ReplayContext } from './replayed-pipeline.ts';
import { sendBatches } from './send-batches.ts';

/** A test holds the batches before its own that its windows cover, up to this many. */
const MOST_TEST_BATCHES = 60;
const PROGRESS_EVERY = 100;

/** What the thread asks of whoever started it. */
export interface ReplayHost extends Pick<EngineHost, 'embeddedBroker'> {
  progress(done: number, total: number): void;
  /** What outputs print and say, and what code logs. */
  happened(event: RunEvent): void;
}

type ReplaySetup = ReplayContext & Pick<ReplayHost, 'progress'>;

/** What the replay thread does: one piece of work on one history. */
export class ReplayThread {
  private readonly setup: ReplaySetup;

  constructor(setup: ReplaySetup) {
    this.setup = setup;
  }

  compare(edited: Plan | undefined, range: BatchRange): Promise<ReplayReport> {
    return this.playing(edited, false, (playback) => compareBatches(playback, range));
  }

  send(edited: Plan, range: BatchRange): Promise<number> {
    return this.playing(edited, true, (playback) => sendBatches(playback, range));
  }

  refill(edited: Plan, windows: string[]): Promise<Refilled> {
    const { catalog, recording } = this.setup;
    const lengths = new Map([...windowLengths(edited, catalog)].filter(([id]) => windows.includes(id)));
    return this.playing(edited, false, (playback) => refillWindows(playback, recording, lengths));
  }

  /** A test starts from no state at time 0, so what it expects is what the edited pipeline gives then. */
  asTest(edited: Plan, batchId: number): Promise<Omit<PipelineTest, 'name'>> {
    const { catalog, home, host } = this.setup;
    return this.playing(edited, false, async (playback) => {
      const reach = Math.max(1, ...windowLengths(edited, catalog).values());
      playback.batchesIn({ from: batchId, to: batchId });
      const from = Math.min(batchId, Math.max(batchId - reach + 1, this.setup.recording.firstKept ?? 0));
      const batches = playback
        .batchesIn({ from, to: batchId })
        .filter((batch) => batch.status === 'COMPLETED' || batch.batchId === batchId)
        .slice(-MOST_TEST_BATCHES);
      await playback.assertReplayable(batches, messages.noTestMade);

      const sources = edited.nodes.filter(({ inputs }) => inputs.length === 0);
      const given: unknown[][][] = [];
      for (const batch of batches) {
        const { withInput, fit } = await playback.inputOf(batch);
        const records = sources.map(({ id }) => recordsIn(withInput.partitions.get(fit.sources.get(id) ?? '') ?? []));
        if (given.length > 0 || records.some(({ length }) => length > 0)) given.push(records);
      }
      if (given.length === 0) throw new InputError(messages.batchWasEmpty({ batchId }));
      const job = {
        path: edited.path!,
        document: edited.document,
        samples: sources.map(({ id }, source): [string, { batches: unknown[][] }] => [
          id,
          { batches: given.map((batch) => batch[source]!) },
        ]),
      };
      return new PreviewThread(catalog, home, host.embeddedBroker).asTest(job, edited.nodes.at(-1)!.id);
    });
  }

  private async playing<Result>(
    edited: Plan | undefined,
    sends: boolean,
    work: (playback: Playback) => Promise<Result>,
  ): Promise<Result> {
    let told = Number.NEGATIVE_INFINITY;
    const progress = (done: number, total: number): void => {
      if (performance.now() - told < PROGRESS_EVERY) return;
      told = performance.now();
      this.setup.progress(done, total);
    };
    const playback = new Playback(this.setup, { edited, sends, progress });
    try {
      return await work(playback);
    } finally {
      await playback.close();
      this.setup.recording.close();
    }
  }
}
