import type { ComputedBatch } from '../../engine/batch/parts.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import { viewRecord } from '../../formats/values/display.ts';
import { decodeValues } from '../../formats/values/reader.ts';
import { describeNodeError } from '../../shared/history/history.ts';
import {
  type BatchComparison,
  type BatchRange,
  type DifferenceRow,
  differences,
  type ReplayReport,
  type StreamComparison,
} from '../../shared/history/replay.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { errorStreamOf } from '../../shared/pipeline/pipeline.ts';
import { compareRecords } from './difference.ts';
import type { Playback, PreparedBatch } from './playback.ts';

const MOST_STEPS = 300;

interface Stream {
  count: number;
  /** Its records as they were encoded, one block a task. Absent for an error stream. */
  encoded?: Uint8Array[];
  records(): unknown[];
  /** Its first records, as rows in which nothing differs. */
  unchanged(): DifferenceRow[];
}

/** The streams that fired, by name. A batch that failed has none. */
function streamsOf({ nodes }: Topology, { tallies, reports, failure }: ComputedBatch): Map<string, Stream> {
  const streams = new Map<string, Stream>();
  for (const [node, { id }] of failure ? [] : nodes.entries()) {
    const { output, samples, observed } = tallies[node]!;
    const { errors } = observed;
    const encoded = observed.records as Uint8Array[];
    const unchanged = (): DifferenceRow[] =>
      samples.map(({ text, pair }) => {
        const value = pair?.[1] ?? text;
        return { change: 'same', key: pair?.[0], recorded: value, edited: value, times: 1 };
      });
    if (reports[node]!.fired)
      streams.set(id, { count: output, encoded, records: () => encoded.flatMap(decodeValues), unchanged });
    if (errors.length > 0) streams.set(errorStreamOf(id), { count: errors.length, records: () => errors, unchanged });
  }
  return streams;
}

function compareStream(stream: string, before: Stream | undefined, after: Stream | undefined): StreamComparison {
  const counts = { stream, recorded: before?.count ?? null, edited: after?.count ?? null };
  const [a, b] = [before?.encoded, after?.encoded];
  // Most streams are the same byte for byte, and are then never decoded.
  if (a && b && a.length === b.length && a.every((block, at) => Buffer.compare(block, b[at]!) === 0))
    return { ...counts, added: 0, removed: 0, changed: 0, rows: before!.unchanged() };
  return { ...counts, ...compareRecords(before?.records() ?? [], after?.records() ?? []) };
}

/** The first node at which the recorded version does not do what the history says it did, and how. */
function driftOf(
  { detail, status }: PreparedBatch,
  topology: Topology,
  computed: ComputedBatch,
): [string, Localizable] | undefined {
  const { failure } = computed;
  if (status !== 'COMPLETED') {
    const blamed = topology.specs[topology.nodes.findIndex(({ id }) => id === detail.failure?.node)];
    const computes = blamed?.kind === 'narrow' || blamed?.kind === 'wide';
    return computes && !failure ? [detail.failure!.node!, messages.noLongerFails] : undefined;
  }
  if (failure)
    return [
      failure.error.node ?? 'setup',
      messages.nowFails({ error: describeNodeError({ ...failure.error, node: undefined }) }),
    ];
  for (const [node, { id }] of topology.nodes.entries()) {
    const [then, now] = [detail.nodes[id], computed.reports[node]!];
    if (!then || topology.specs[node]!.kind === 'sink') continue;
    if (then.output !== now.output) return [id, messages.countDiffers({ now: now.output, before: then.output })];
    if (then.samples.every(({ text }, at) => text === now.samples[at]?.text)) continue;
    // State that was restored may give the same records in another order.
    const records = (computed.tallies[node]!.observed.records as Uint8Array[]).flatMap(decodeValues);
    const texts = new Set([...now.samples, ...records.map(viewRecord)].map(({ text }) => text));
    const gone = then.samples.find(({ text }) => !texts.has(text));
    if (gone) return [id, messages.noLongerGives({ record: gone.text })];
  }
  return undefined;
}

class Findings {
  batches = 0;
  differing = 0;
  readonly totals = new Map<string, ReplayReport['totals'][number]>();
  readonly steps: BatchComparison[] = [];
  /** By node: the first way in which the recorded version did not do what the history says. */
  readonly drifts = new Map<string, Localizable>();

  add(step: BatchComparison): void {
    this.batches++;
    if (step.differs) this.differing++;
    const filled = step.streams.filter(({ recorded, edited }) => recorded || edited);
    for (const { stream, ...changes } of filled) {
      const total = this.totals.get(stream) ?? { stream, added: 0, removed: 0, changed: 0 };
      for (const kind of ['added', 'removed', 'changed'] as const) total[kind] += changes[kind];
      this.totals.set(stream, total);
    }
    if (filled.length === 0 && !step.recordedFailure && !step.editedFailure) return;
    if (this.steps.length === MOST_STEPS) {
      const dull = step.differs ? this.steps.findLastIndex(({ differs }) => !differs) : -1;
      if (dull < 0) return;
      this.steps.splice(dull, 1);
    }
    this.steps.push(step);
  }
}

/** Runs a range through the recorded and the edited pipeline, and compares them stream by stream. */
export async function compareBatches(playback: Playback, range: BatchRange): Promise<ReplayReport> {
  const batches = playback.batchesIn(range);
  const findings = new Findings();
  const positions = new Map(batches.map(({ batchId }, index) => [batchId, index]));
  /** The position of the batch that the recorded pipeline's own state is right for. */
  let inStepAt = -1;
  playback.assertTrusted(batches);

  await playback.walk(batches, async (played) => {
    const { batchId, status } = played;
    const position = positions.get(batchId)!;
    const { edited } = playback;
    const [recorded] = await Promise.all([
      playback.recordedPipeline(played, position === inStepAt),
      edited.loadCores(),
    ]);
    const [then, now] = await Promise.all([recorded.run(played.recorded), edited.run(played.edited)]);
    const [before, after] = [streamsOf(recorded.topology, then), streamsOf(edited.topology, now)];
    const streams = [...new Set([...after.keys(), ...before.keys()])].map((stream) =>
      compareStream(stream, before.get(stream), after.get(stream)),
    );
    findings.add({
      batchId,
      differs: !then.failure !== !now.failure || streams.some((stream) => differences(stream) > 0),
      streams,
      recordedFailure: then.failure?.error,
      editedFailure: now.failure?.error,
    });

    const [node, drift] = driftOf(played, recorded.topology, then) ?? [];
    if (node !== undefined && !findings.drifts.has(node)) {
      findings.drifts.set(node, messages.drift({ batchId, node, drift: drift! }));
    }
    if (then.failure) return;
    if (status === 'COMPLETED') inStepAt = position + 1;
    else {
      // The batch computes, yet it was never committed, so an output failed. That would have happened under the edit too.
      recorded.undoLastBatch();
      if (!now.failure) edited.undoLastBatch();
    }
  });

  const { batches: replayed, differing, steps, totals, drifts } = findings;
  const { missing, notes } = playback;
  return {
    batches: replayed,
    differing,
    totals: [...totals.values()],
    steps,
    missing,
    warnings: [...drifts.values()],
    notes: [...notes.values()],
  };
}
