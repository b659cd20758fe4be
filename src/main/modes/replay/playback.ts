import { dirname } from 'node:path';
import type { Plan } from '../../contracts/plan.ts';
import type { RecordedBatch, RecordedRun } from '../../contracts/recording.ts';
import type { RecordedInput } from '../../contracts/store.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { playBack } from '../../formats/recorded-input.ts';
import { InputError, WeirError } from '../../shared/errors.ts';
import type { BatchDetail } from '../../shared/history/history.ts';
import type { BatchRange, MissingBatches } from '../../shared/history/replay.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { computingCode, type Fit, fitToRun, planForRun, type Unfit } from './fitting.ts';
import { type BatchWithInput, type ReplayContext, ReplayedPipeline } from './replayed-pipeline.ts';

export interface PlaybackOptions {
  /** Without it, each batch goes through the version that ran it. */
  edited?: Plan;
  sends?: boolean;
  progress(done: number, total: number): void;
}

/** A batch for which the edited pipeline has been given the right version and state. */
export interface PreparedBatch extends RecordedBatch {
  detail: BatchDetail;
  /** The input under the recorded version's node ids, and under the edited version's. */
  recorded: BatchWithInput;
  edited: BatchWithInput;
}

/** Why a batch cannot be replayed. The message follows "cannot be replayed:". */
export class NotReplayable extends WeirError {}

const SHOWN_READS = 3;

/** The first few ranges or files that a source read, in brackets. */
function describeReads(reads: Localizable[]): Localizable {
  if (reads.length === 0) return '';
  const shown = reads.slice(0, SHOWN_READS).reduce((first, second) => messages.twoReads({ first, second }));
  const more = reads.length - SHOWN_READS;
  return more > 0 ? messages.readsAndMore({ reads: shown, more }) : messages.reads({ reads: shown });
}

function countIn(partitions: Uint8Array[]): number {
  let count = 0;
  const add = (): void => void count++;
  for (const partition of partitions) playBack(partition, { emit: add, reject: add });
  return count;
}

/**
 * Walks a range of a history, and readies the edited pipeline for each batch. That pipeline carries its own state across
 * restarts and edits. It takes the recorded state at the start, after a missing batch, and for nodes that were reset.
 */
export class Playback {
  readonly edited: ReplayedPipeline;
  readonly missing: MissingBatches[] = [];
  /** By their English, so that each is said once. */
  readonly notes = new Map<string, Localizable>();
  private readonly recorded: ReplayedPipeline;
  private readonly context: ReplayContext;
  private readonly options: PlaybackOptions;
  private readonly runs = new Map<number, { run: RecordedRun; plan: Plan | Unfit; fit: Fit | Unfit }>();
  /** Why each source that could not be reached failed, so that it is not waited for again. */
  private readonly unreachable = new Map<string, Localizable>();
  private recordedRunId: number | undefined;
  private editedRunId: number | undefined;
  /** The last committed batch of an unbroken stretch. */
  private committed: number | undefined;
  private lastMissed: RecordedBatch | undefined;

  constructor(context: ReplayContext, options: PlaybackOptions) {
    this.context = context;
    this.options = options;
    this.recorded = new ReplayedPipeline(context);
    this.edited = new ReplayedPipeline(context, options.sends);
  }

  batchesIn({ from, to = Number.MAX_SAFE_INTEGER }: BatchRange): RecordedBatch[] {
    const { recording } = this.context;
    const batches = recording.batches({ from: from ?? recording.firstKept ?? 0, to });
    if (batches.length > 0) return batches;
    const kept = recording.batches({ from: recording.firstKept ?? 0, to: Number.MAX_SAFE_INTEGER });
    if (kept.length === 0) throw new InputError(messages.emptyHistory);
    throw new InputError(messages.rangeNotKept({ from: kept[0]!.batchId, to: kept.at(-1)!.batchId }));
  }

  /** Refuses imported code, unless the edited pipeline, which the person chose to run, holds all of it too. */
  assertTrusted(batches: RecordedBatch[]): void {
    const { catalog, name } = this.context;
    const { edited } = this.options;
    const chosen = new Set((edited ? computingCode(edited, catalog) : []).map(([, code]) => code));
    for (const runId of new Set(batches.map((batch) => batch.runId))) {
      const { run, plan } = this.versionsOf(runId);
      if (run.trusted || run.withoutRecords || 'unfit' in plan) continue;
      const places = computingCode(plan, catalog).flatMap(([place, code]) => (chosen.has(code) ? [] : place));
      if (places.length === 0) continue;
      throw new InputError(messages.untrustedCode({ places, name, runId }));
    }
  }

  /** Throws unless every batch can be replayed. `outcome` is a sentence that says what was therefore not done. */
  async assertReplayable(batches: RecordedBatch[], outcome: Localizable): Promise<void> {
    for (const batch of batches) {
      await this.inputOf(batch).catch((error) => {
        if (!(error instanceof NotReplayable)) throw error;
        throw new WeirError(messages.batchNotReplayable({ batchId: batch.batchId, reason: error.reason, outcome }));
      });
    }
  }

  /** Calls `visit` for each batch that can be replayed. It may throw `NotReplayable` too. */
  async walk(
    batches: RecordedBatch[],
    visit: (batch: PreparedBatch) => Promise<void>,
    onMissing: 'list' | 'stop' = 'list',
  ): Promise<void> {
    for (const [index, batch] of batches.entries()) {
      this.options.progress(index, batches.length);
      try {
        const played = await this.prepare(batch);
        if (played) await visit(played);
        if (batch.status !== 'FAILED') this.committed = batch.batchId;
      } catch (error) {
        if (!(error instanceof NotReplayable) || onMissing === 'stop') throw error;
        this.miss(batch, batches[index - 1], error.reason);
      }
    }
  }

  /** Gives the recorded version. Unless its state is `inStep` with this batch already, the recorded state is loaded. */
  async recordedPipeline({ batchId, runId }: RecordedBatch, inStep: boolean): Promise<ReplayedPipeline> {
    const { plan } = this.versionsOf(runId);
    if ('unfit' in plan) throw new NotReplayable(messages.recordedCannotRun({ problem: plan.unfit }));
    const moves = runId !== this.recordedRunId;
    if (moves) await this.recorded.moveTo(plan);
    if (moves || !inStep) this.recorded.loadRecordedState(batchId);
    this.recordedRunId = runId;
    await this.recorded.loadCores().catch((error) => {
      throw error instanceof NodeFailure
        ? new NotReplayable(messages.recordedCannotStart({ reason: error.reason }))
        : error;
    });
    return this.recorded;
  }

  /** A batch's input with all of it in hand. Throws `NotReplayable`. */
  async inputOf(batch: RecordedBatch): Promise<{ withInput: BatchWithInput; detail: BatchDetail; fit: Fit }> {
    const { recording } = this.context;
    const { batchId, runId } = batch;
    const { run, fit } = this.versionsOf(runId);
    const detail = recording.detail(batchId);
    if (run.withoutRecords) throw new NotReplayable(messages.exportedWithoutRecords);
    if (!detail) throw new NotReplayable(messages.droppedByRetention);
    if ('unfit' in fit) throw new NotReplayable(fit.unfit);

    const fitsOrigin = run.origin !== null && (batchId - run.origin) % run.interval === 0;
    const origin = fitsOrigin ? run.origin! : batchId - run.interval;
    const withInput: BatchWithInput = { batchId, origin, partitions: new Map(), versions: new Map() };
    for (const [id, kept] of recording.inputs(batchId)) {
      const input = kept.kind === 'splits' ? await this.readAgain(batch, detail, id, kept.splits) : kept;
      if (input.kind === 'records') withInput.partitions.set(id, input.partitions);
      else if (input.kind === 'side') withInput.versions.set(id, input.version);
      else
        throw new NotReplayable(
          messages.inputNotKept({ id, reason: input.kind === 'lost' ? input.reason : messages.cannotBeStored }),
        );
    }
    return { withInput, detail, fit };
  }

  async close(): Promise<void> {
    await Promise.all([this.recorded.close(), this.edited.close()]);
  }

  private versionsOf(runId: number): { run: RecordedRun; plan: Plan | Unfit; fit: Fit | Unfit } {
    if (!this.runs.has(runId)) {
      const { recording, catalog, scratch } = this.context;
      const { edited } = this.options;
      const run = recording.run(runId);
      const baseDir = recording.path === undefined ? (edited?.baseDir ?? scratch) : dirname(recording.path);
      const plan = planForRun(run.document, run, catalog, baseDir);
      const played = edited ?? plan;
      const fit =
        'unfit' in played
          ? { unfit: messages.recordedCannotRun({ problem: played.unfit }) }
          : fitToRun(played, run, catalog);
      this.runs.set(runId, { run, plan, fit });
    }
    return this.runs.get(runId)!;
  }

  /** Undefined for a batch that failed before it computed anything. */
  private async prepare(batch: RecordedBatch): Promise<PreparedBatch | undefined> {
    const { batchId, runId } = batch;
    const { withInput, detail, fit } = await this.inputOf(batch);
    if (Object.keys(detail.nodes).length === 0 && withInput.partitions.size === 0) return undefined;
    const { edited, committed } = this;
    const moves = runId !== this.editedRunId;
    if (moves) await edited.moveTo(fit.plan, fit.live);
    for (const note of fit.notes) this.note(note);

    if (committed === undefined || this.editedRunId === undefined || (moves && !this.options.edited)) {
      for (const id of edited.loadRecordedState(batchId)) this.note(messages.stateUnfit({ id }));
    } else if (moves) {
      const forgotten = this.context.recording.forgottenBetween(committed, batchId);
      const known = (id: string): boolean => this.versionsOf(runId).run.document.nodes.some((node) => node.id === id);
      // A node that only the edit has would have started over with the rest.
      const startedOver = [...fit.sources.values()].some((id) => forgotten.includes(id));
      edited.loadRecordedState(batchId, (id) => forgotten.includes(id) || (startedOver && !known(id)));
    }
    this.editedRunId = runId;
    const partitions = new Map([...fit.sources].map(([id, then]) => [id, withInput.partitions.get(then) ?? []]));
    return { ...batch, detail, recorded: withInput, edited: { ...withInput, partitions } };
  }

  private async readAgain(
    batch: RecordedBatch,
    detail: BatchDetail,
    id: string,
    splits: unknown[],
  ): Promise<RecordedInput> {
    const report = detail.nodes[id];
    const reads = report?.read ?? [];
    const lost = (cause: Localizable): NotReplayable =>
      new NotReplayable(messages.inputTooLarge({ id, what: describeReads(reads), cause }));
    if (this.unreachable.has(id)) throw lost(this.unreachable.get(id)!);

    const pipeline = await this.recordedPipeline(batch, true);
    const input = await pipeline.readAgain(id, splits).catch((error) => {
      if (!(error instanceof NodeFailure)) throw error;
      const cause = messages.rereadFailed({ reason: error.failure.error.message });
      if (error.failure.transient) this.unreachable.set(id, cause);
      throw lost(cause);
    });
    const count = input.kind === 'records' && batch.status === 'COMPLETED' ? countIn(input.partitions) : undefined;
    if (count !== undefined && count !== report?.input)
      throw lost(messages.rereadIncomplete({ count, total: String(report?.input) }));
    return input;
  }

  private note(text: Localizable): void {
    this.notes.set(englishOf(text), text);
  }

  private miss(batch: RecordedBatch, before: RecordedBatch | undefined, reason: Localizable): void {
    const last = this.missing.at(-1);
    if (last && englishOf(last.reason) === englishOf(reason) && this.lastMissed === before)
      Object.assign(last, { to: batch.batchId, count: last.count + 1 });
    else this.missing.push({ from: batch.batchId, to: batch.batchId, count: 1, reason });
    this.lastMissed = batch;
    this.committed = undefined;
  }
}
