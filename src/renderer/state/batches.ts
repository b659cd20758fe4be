import { create } from 'zustand';
import type { RunEvents } from '../../main/shared/contract/runs.ts';
import { messageOf } from '../../main/shared/errors.ts';
import type { BatchRecord, BatchSummary, NodeReport, RunSummary } from '../../main/shared/history/history.ts';
import type { BatchRange, TimelineView } from '../../main/shared/history/timeline.ts';
import { call, on, useConnection } from '../api/bridge.ts';
import { liveAfterRead, mergeBatches, nextLive } from './batch-list.ts';
import { own } from './own.ts';
import { attempt, isActive, refreshHistories, shownName, shownRun, useWorkspace } from './workspace.ts';

const PAGE = 1000;
/** A long run lets go of its oldest batches, which can be read again from the history. */
const MAX_KEPT = 20_000;

interface Scope {
  name: string;
  /** Absent for all of the pipeline's runs. */
  runId?: number;
}

/** The batches of the pipeline or past run being shown, and the one whose details the window displays. */
interface Batches {
  scope?: Scope;
  /** Newest first. */
  runs: RunSummary[];
  /** Oldest first. */
  batches: BatchSummary[];
  loaded: boolean;
  hasEarlier: boolean;
  /** Why the history cannot be read. */
  fault?: string;
  /** What is shown unless the user has picked a batch. */
  live?: BatchRecord;
  picked?: BatchRecord;
  /** Where the timeline stands, while it does not follow the newest. */
  anchor?: TimelineView['anchor'];
  /** How many batches the timeline spans, once the user has zoomed. */
  zoom?: number;
  /** What was brushed on the timeline. */
  range?: BatchRange;
}

const NONE: Batches = { runs: [], batches: [], loaded: false, hasEarlier: false };

export const useBatches = create<Batches>(() => NONE);

const { getState: get, setState: set } = useBatches;

/** Counts what was picked, so that a slow answer never replaces a later choice. */
let picks = 0;

export function shownBatch({ picked, live }: Batches): BatchRecord | undefined {
  return picked ?? live;
}

export function useNodeReport(node: string): NodeReport | undefined {
  return useBatches((state) => own(shownBatch(state)?.detail?.nodes, node));
}

export function pickBatch(batch: BatchSummary): void {
  const { scope, picked, live } = get();
  const shown = picked ?? live;
  if (!scope) return;
  picks++;
  // The last batch's detail stands in for a moment, so that stepping through batches does not blank the canvas.
  const waiting = { ...batch, detail: shown?.detail };
  set({ picked: waiting });
  void attempt(async () => {
    let record: BatchRecord | null = null;
    try {
      record = await call('history.batch', { name: scope.name, batchId: batch.batchId });
    } finally {
      if (get().picked === waiting) set({ picked: record ?? batch });
    }
  });
}

/** For a batch that the page has not loaded. */
export function pickBatchId(batchId: number): Promise<void> {
  const { scope } = get();
  const pick = ++picks;
  return attempt(async () => {
    const picked = scope && (await call('history.batch', { name: scope.name, batchId }));
    if (picked && pick === picks && get().scope === scope) set({ picked });
  });
}

export function backToLive(): void {
  picks++;
  set({ picked: undefined, anchor: undefined });
}

/** For when the history being shown has been deleted. */
export function forgetBatches(): void {
  const { scope } = get();
  set({ ...NONE, scope: scope && { ...scope }, loaded: true }, true);
}

export function selectRange(range: BatchRange | undefined): void {
  set({ range });
}

export function viewTimeline(view: Pick<Batches, 'anchor' | 'zoom'>): void {
  set(view);
}

export function loadEarlier(): Promise<void> {
  const { scope, batches, hasEarlier } = get();
  return attempt(async () => {
    if (!scope || !hasEarlier) return;
    const page = await call('history.batches', { ...scope, before: batches[0]?.batchId, limit: PAGE });
    if (get().scope === scope) set({ batches: mergeBatches(page, get().batches), hasEarlier: page.length === PAGE });
  });
}

async function load(): Promise<void> {
  const { scope } = get();
  if (!scope) return;
  const { name } = scope;
  try {
    const [runs, page, [withData]] = await Promise.all([
      call('history.runs', { name }),
      call('history.batches', { ...scope, limit: PAGE }),
      call('history.batches', { ...scope, withData: true, limit: 1 }),
    ]);
    const last = withData ?? page.at(-1);
    const record = last && (await call('history.batch', { name, batchId: last.batchId }));
    if (get().scope !== scope) return;
    const { batches, live, hasEarlier } = get();
    // Batches that came by event since the read are kept. So are earlier pages, unless a gap would follow them.
    const joins = page.length === PAGE && batches.some(({ batchId }) => batchId === page[0]!.batchId);
    const kept = joins ? batches : batches.filter(({ batchId }) => batchId > (page.at(-1)?.batchId ?? 0));
    set({
      runs,
      batches: mergeBatches(kept, page),
      hasEarlier: joins ? hasEarlier : page.length === PAGE,
      live: record ? liveAfterRead(record, live) : live,
      loaded: true,
      fault: undefined,
    });
  } catch (error) {
    if (get().scope === scope) set({ loaded: true, fault: messageOf(error) });
  }
}

function addBatches({ name, batches: added, latest, latestWithData }: RunEvents['run.batches']): void {
  const { scope, batches, live, picked, hasEarlier } = get();
  if (scope?.name !== name || (scope.runId ?? latest.runId) !== latest.runId) return;
  const all = mergeBatches(batches, added);
  const trims = all.length > MAX_KEPT;
  set({
    batches: trims ? all.slice(PAGE - MAX_KEPT) : all,
    hasEarlier: hasEarlier || trims,
    live: nextLive(live, latest, latestWithData),
    picked: [latest, latestWithData].find((batch) => batch && batch.batchId === picked?.batchId) ?? picked,
  });
}

/** Keeps the batches in step with the selection, with runs of this window, and with runs of other processes. */
export function followBatches(): void {
  on('run.batches', addBatches);
  useConnection.subscribe((connection) => connection === 'connected' && void load());
  useWorkspace.subscribe((workspace, before) => {
    const run = shownRun(workspace);
    const name = isActive(run) ? run?.name : shownName(workspace);
    const runId = workspace.past?.runId;
    const { scope, batches } = get();
    if (name !== scope?.name || runId !== scope?.runId) {
      set({ ...NONE, scope: name === undefined ? undefined : { name, runId }, loaded: name === undefined }, true);
      void load();
    } else if (run?.phase !== shownRun(before)?.phase || run?.runId !== shownRun(before)?.runId) {
      void load();
      refreshHistories().catch(() => {});
    } else if (workspace.histories !== before.histories && name !== undefined) {
      const newest = workspace.histories.find((history) => history.name === name)?.lastBatchId ?? 0;
      // The newest run may still grow while it is shown: another process runs it, or it is a Spark job being recorded.
      const isNewest = runId === undefined || runId === get().runs[0]?.runId;
      if (!isActive(run) && isNewest && newest > (batches.at(-1)?.batchId ?? 0)) void load();
      else void refreshRuns(name);
    }
  });
}

async function refreshRuns(name: string): Promise<void> {
  const runs = await call('history.runs', { name }).catch(() => undefined);
  if (runs && get().scope?.name === name) set({ runs });
}
