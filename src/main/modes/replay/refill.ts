import { isDeepStrictEqual } from 'node:util';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { Recording } from '../../contracts/recording.ts';
import type { NodeCheckpoint, StateBlock } from '../../contracts/store.ts';
import { InputError, WeirError } from '../../shared/errors.ts';
import { describeNodeError } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import type { Playback } from './playback.ts';

export interface Refilled {
  batches: number;
  /** By node id. A window that nothing has reached has no checkpoint. */
  windows: Map<string, { checkpoint?: NodeCheckpoint; state: StateBlock[] }>;
}

/** How far back each of a plan's windows over batches looks, by node id. */
export function windowLengths({ nodes }: Plan, catalog: Catalog): Map<string, number> {
  return new Map(
    nodes.flatMap(({ id, type, settings }) => {
      const spec = catalog.get(type)!;
      const window = spec.kind === 'wide' && spec.window?.(settings);
      return window ? [[id, window.length] as const] : [];
    }),
  );
}

/** The windows that an edit adds or changes, or whose input it changes. */
export function changedWindows(plan: Plan, before: PipelineDocument, catalog: Catalog): string[] {
  const changed: boolean[] = [];
  for (const { id, inputs, hasCode } of plan.nodes) {
    const [now, then] = [plan.document, before].map(({ nodes }) => nodes.find((node) => node.id === id));
    const edited = !isDeepStrictEqual(now, then) || (hasCode && plan.document.setup !== before.setup);
    // A source gives what was recorded, however it is edited.
    changed.push(inputs.length > 0 && (edited || inputs.some(({ node }) => changed[node])));
  }
  const windows = windowLengths(plan, catalog);
  return plan.nodes.filter(({ id }, node) => changed[node] && windows.has(id)).map(({ id }) => id);
}

/** Works out the state that these windows would have now, had the edited pipeline been running all along. */
export async function refillWindows(
  playback: Playback,
  recording: Recording,
  lengths: Map<string, number>,
): Promise<Refilled> {
  const { lastCommitted, firstKept } = recording;
  if (lastCommitted === undefined || firstKept === undefined) throw new InputError(messages.nothingToRefillFrom);
  // One window may feed another, which then needs the first to have been full all through its own length.
  const reach = [...lengths.values()].reduce((total, length) => total + length, 0);
  const from = lastCommitted - reach + 1;
  const batches = playback.batchesIn({ from, to: lastCommitted }).filter(({ status }) => status === 'COMPLETED');

  const [oldest] = recording.batches({ from: 0, to: firstKept });
  const { origin, interval } = recording.run(oldest!.runId);
  if (oldest!.batchId - interval >= from && origin !== null && oldest!.batchId - interval > origin) {
    throw new WeirError(messages.refillNotKept({ length: formatDuration(reach), batchId: oldest!.batchId }));
  }
  await playback.assertReplayable(batches, messages.nothingChanged);

  const pipeline = playback.edited;
  let first = true;
  await playback.walk(
    batches,
    async ({ batchId, edited }) => {
      if (first) for (const id of lengths.keys()) pipeline.clearState(id);
      first = false;
      const computed = await pipeline.run(edited);
      if (computed.failure)
        throw new WeirError(messages.refillFails({ batchId, error: describeNodeError(computed.failure.error) }));
    },
    'stop',
  );
  const windows = [...lengths.keys()].map(
    (id) =>
      [id, { checkpoint: pipeline.checkpoints.nodes.get(id), state: pipeline.checkpoints.loadState(id) }] as const,
  );
  return { batches: batches.length, windows: new Map(windows) };
}
