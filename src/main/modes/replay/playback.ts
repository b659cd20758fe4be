import { dirname } from 'node:path';
import type { Plan } from '../../contracts/plan.ts';
import type { RecordedBatch, RecordedRun } from '../../contracts/recording.ts';
import type { RecordedInput } from '../../contracts/store.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { playBack } from '../../formats/recorded-input.ts';
import { InputError, messageOf, WeirError } from '../../shared/errors.ts';
import type { BatchDetail } from '../../shared/history/history.ts';
import type { BatchRange, MissingBatches } from '../../shared/history/replay.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { computingCode, type Fit, fitToRun, planForRun } from './fitting.ts';
import { type Feed, Lane, type LaneSurroundings } from './lane.ts';

export interface PlaybackOptions {
  /** Without it, each batch goes through the version that ran it. */
  edited?: Plan;
  sends?: boolean;
  progress(done: number, total: number): void;
}

/** A batch for which the edited lane is ready. */
export interface Played extends RecordedBatch {
  detail: BatchDetail;
  /** Under the recorded version's names, and under the edited one's. */
  recorded: Feed;
  edited: Feed;
}

/** Why a batch cannot be replayed. The message follows "cannot be replayed:". */
export class Missing extends WeirError {}

const SHOWN_READS = 3;

function countIn(partitions: Uint8Array[]): number {
  let count = 0;
  const add = (): void => void count++;
  for (const partition of partitions) playBack(partition, { emit: add, reject: add });
  return count;
}

/**
 * Walks a range of a history, and keeps the edited lane where each batch began. That lane carries its own state across
 * restarts and edits, and takes the recorded state at the start, after a hole, and for nodes that were reset.
 */
export class Playback {
  readonly edited: Lane;
  readonly missing: MissingBatches[] = [];
  readonly notes = new Set<string>();
  private readonly recorded: Lane;
  private readonly surroundings: LaneSurroundings;
  private readonly options: PlaybackOptions;
  private readonly runs = new Map<number, { run: RecordedRun; plan: Plan | string; fit: Fit | string }>();
  /** A source that is away is not waited for again. */
  private readonly unreachable = new Map<string, string>();
  private recordedRunId: number | undefined;
  private editedRunId: number | undefined;
  /** The last committed batch of an unbroken stretch. */
  private committed: number | undefined;
  private lastMissed: RecordedBatch | undefined;

  constructor(surroundings: LaneSurroundings, options: PlaybackOptions) {
    this.surroundings = surroundings;
    this.options = options;
    this.recorded = new Lane(surroundings);
    this.edited = new Lane(surroundings, options.sends);
  }

  batchesIn({ from, to = Number.MAX_SAFE_INTEGER }: BatchRange): RecordedBatch[] {
    const { recording } = this.surroundings;
    const batches = recording.batches({ from: from ?? recording.firstKept ?? 0, to });
    if (batches.length > 0) return batches;
    const kept = recording.batches({ from: recording.firstKept ?? 0, to: Number.MAX_SAFE_INTEGER });
    if (kept.length === 0) throw new InputError('The history holds no batch yet. Run the pipeline first.');
    throw new InputError(
      `No batch is kept in that range. Use ids from ${kept[0]!.batchId} to ${kept.at(-1)!.batchId}.`,
    );
  }

  /** Refuses imported code, unless the edited pipeline, which the person chose to run, holds all of it too. */
  assertTrusted(batches: RecordedBatch[]): void {
    const { catalog, name } = this.surroundings;
    const { edited } = this.options;
    const chosen = new Set((edited ? computingCode(edited, catalog) : []).map(([, code]) => code));
    for (const runId of new Set(batches.map((batch) => batch.runId))) {
      const { run, plan } = this.versionsOf(runId);
      if (run.trusted || run.withoutRecords || typeof plan === 'string') continue;
      const places = computingCode(plan, catalog).flatMap(([place, code]) => (chosen.has(code) ? [] : place));
      if (places.length === 0) continue;
      throw new InputError(
        `This history was imported, and a replay would run code that came with it: ${places.join(', ')}. Read it with "weir history ${name} --pipeline --run ${runId}", and add --trust to let it run.`,
      );
    }
  }

  /** For work that is to be done whole or not at all. `outcome` is a sentence that says so. */
  async assertReplayable(batches: RecordedBatch[], outcome: string): Promise<void> {
    for (const batch of batches) {
      await this.feedOf(batch).catch((error) => {
        if (!(error instanceof Missing)) throw error;
        throw new WeirError(`Batch ${batch.batchId} cannot be replayed: ${error.message} ${outcome}`);
      });
    }
  }

  /** Calls `visit` for each batch that can be replayed. It may throw `Missing` too. */
  async walk(
    batches: RecordedBatch[],
    visit: (batch: Played) => Promise<void>,
    onMissing: 'list' | 'stop' = 'list',
  ): Promise<void> {
    for (const [index, batch] of batches.entries()) {
      this.options.progress(index, batches.length);
      try {
        const played = await this.prepare(batch);
        if (played) await visit(played);
        if (batch.status !== 'FAILED') this.committed = batch.batchId;
      } catch (error) {
        if (!(error instanceof Missing) || onMissing === 'stop') throw error;
        this.miss(batch, batches[index - 1], error.message);
      }
    }
  }

  /** The recorded version, with the state that it had before this batch if it is not `inStep` already. */
  async recordedLane({ batchId, runId }: RecordedBatch, inStep: boolean): Promise<Lane> {
    const { plan } = this.versionsOf(runId);
    if (typeof plan === 'string') throw new Missing(`the recorded version cannot run here. ${plan}`);
    const moves = runId !== this.recordedRunId;
    if (moves) await this.recorded.moveTo(plan);
    if (moves || !inStep) this.recorded.adopt(batchId);
    this.recordedRunId = runId;
    await this.recorded.ready().catch((error) => {
      throw error instanceof NodeFailure
        ? new Missing(`the recorded version no longer starts: ${error.message}`)
        : error;
    });
    return this.recorded;
  }

  /** A batch's input with all of it in hand. Throws `Missing`. */
  async feedOf(batch: RecordedBatch): Promise<{ feed: Feed; detail: BatchDetail; fit: Fit }> {
    const { recording } = this.surroundings;
    const { batchId, runId } = batch;
    const { run, fit } = this.versionsOf(runId);
    const detail = recording.detail(batchId);
    if (run.withoutRecords) throw new Missing('the export that it came from left out records and state.');
    if (!detail)
      throw new Missing('retention has dropped the input and state. "keepFor" and "keepMiB" set how much stays.');
    if (typeof fit === 'string') throw new Missing(fit);

    const onBeat = run.origin !== null && (batchId - run.origin) % run.interval === 0;
    const origin = onBeat ? run.origin! : batchId - run.interval;
    const feed: Feed = { batchId, origin, partitions: new Map(), versions: new Map() };
    for (const [id, kept] of recording.inputs(batchId)) {
      const input = kept.kind === 'splits' ? await this.readAgain(batch, detail, id, kept.splits) : kept;
      if (input.kind === 'records') feed.partitions.set(id, input.partitions);
      else if (input.kind === 'side') feed.versions.set(id, input.version);
      else
        throw new Missing(
          `the input of "${id}" is not kept: ${input.kind === 'lost' ? input.reason : 'it cannot be stored'}.`,
        );
    }
    return { feed, detail, fit };
  }

  async close(): Promise<void> {
    await Promise.all([this.recorded.close(), this.edited.close()]);
  }

  private versionsOf(runId: number): { run: RecordedRun; plan: Plan | string; fit: Fit | string } {
    if (!this.runs.has(runId)) {
      const { recording, catalog, scratch } = this.surroundings;
      const { edited } = this.options;
      const run = recording.run(runId);
      const baseDir = recording.path === undefined ? (edited?.baseDir ?? scratch) : dirname(recording.path);
      const plan = planForRun(run.document, run, catalog, baseDir);
      const played = edited ?? plan;
      const fit =
        typeof played === 'string' ? `the recorded version cannot run here. ${played}` : fitToRun(played, run, catalog);
      this.runs.set(runId, { run, plan, fit });
    }
    return this.runs.get(runId)!;
  }

  /** Undefined for a batch that failed before it computed anything. */
  private async prepare(batch: RecordedBatch): Promise<Played | undefined> {
    const { batchId, runId } = batch;
    const { feed, detail, fit } = await this.feedOf(batch);
    if (Object.keys(detail.nodes).length === 0 && feed.partitions.size === 0) return undefined;
    const { edited, committed } = this;
    const moves = runId !== this.editedRunId;
    if (moves) await edited.moveTo(fit.plan, fit.live);
    for (const note of fit.notes) this.notes.add(note);

    if (committed === undefined || this.editedRunId === undefined || (moves && !this.options.edited)) {
      for (const id of edited.adopt(batchId))
        this.notes.add(`Node "${id}" cannot use its recorded state, and starts empty.`);
    } else if (moves) {
      const forgotten = this.surroundings.recording.forgottenBetween(committed, batchId);
      const known = (id: string): boolean => this.versionsOf(runId).run.document.nodes.some((node) => node.id === id);
      // A node that only the edit has would have started over with the rest.
      const startedOver = [...fit.sources.values()].some((id) => forgotten.includes(id));
      edited.adopt(batchId, (id) => forgotten.includes(id) || (startedOver && !known(id)));
    }
    this.editedRunId = runId;
    const partitions = new Map([...fit.sources].map(([id, then]) => [id, feed.partitions.get(then) ?? []]));
    return { ...batch, detail, recorded: feed, edited: { ...feed, partitions } };
  }

  private async readAgain(
    batch: RecordedBatch,
    detail: BatchDetail,
    id: string,
    splits: unknown[],
  ): Promise<RecordedInput> {
    const report = detail.nodes[id];
    const reads = (report?.read ?? []).map(englishOf);
    const more = reads.length > SHOWN_READS ? ` and ${reads.length - SHOWN_READS} more` : '';
    const what = reads.length > 0 ? ` (${reads.slice(0, SHOWN_READS).join('; ')}${more})` : '';
    const lost = (cause: string): Missing =>
      new Missing(`the input of "${id}"${what} was over "keepInputMiB", and reading it again ${cause}`);
    if (this.unreachable.has(id)) throw lost(this.unreachable.get(id)!);

    const lane = await this.recordedLane(batch, true);
    const input = await lane.readAgain(id, splits).catch((error) => {
      if (!(error instanceof NodeFailure)) throw error;
      const cause = `failed: ${messageOf(error.failure.error)}`;
      if (error.failure.transient) this.unreachable.set(id, cause);
      throw lost(cause);
    });
    const count = input.kind === 'records' && batch.status === 'COMPLETED' ? countIn(input.partitions) : undefined;
    if (count !== undefined && count !== report?.input) throw lost(`gave ${count} of its ${report?.input} records.`);
    return input;
  }

  private miss(batch: RecordedBatch, before: RecordedBatch | undefined, reason: string): void {
    const last = this.missing.at(-1);
    if (last?.reason === reason && this.lastMissed === before)
      Object.assign(last, { to: batch.batchId, count: last.count + 1 });
    else this.missing.push({ from: batch.batchId, to: batch.batchId, count: 1, reason });
    this.lastMissed = batch;
    this.committed = undefined;
  }
}
