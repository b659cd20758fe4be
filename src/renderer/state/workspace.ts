import { create } from 'zustand';
import type { CallResult } from '../../main/shared/contract/index.ts';
import type { ListedPipeline, OpenedPipeline } from '../../main/shared/contract/pipelines.ts';
import type { BrokerStatus } from '../../main/shared/contract/topics.ts';
import { messageOf } from '../../main/shared/errors.ts';
import type { PipelineHistory } from '../../main/shared/history/history.ts';
import type { Guarantee, NodeInfo } from '../../main/shared/pipeline/node-info.ts';
import type { PipelineDocument } from '../../main/shared/pipeline/pipeline.ts';
import type { RunState } from '../../main/shared/runs/run.ts';
import { call, on } from '../api/bridge.ts';

/** A file with its unsaved edits laid over it: `document`, `problems` and `guarantees` are those on screen. */
export interface OpenFile extends OpenedPipeline {
  dirty: boolean;
  /** The file has changed under its unsaved edits, and the user has not yet chosen between them. */
  stale: boolean;
}

interface PastRun {
  name: string;
  runId: number;
  /** Absent when the history no longer holds it. */
  document?: PipelineDocument;
  guarantees: Record<string, Guarantee>;
}

interface Workspace {
  catalog: ReadonlyMap<string, NodeInfo>;
  examples: CallResult<'examples.list'>;
  /** Open and recent files. Opening one does not move it, so that no row jumps from under the pointer. */
  listed: ListedPipeline[];
  /** By path. */
  files: ReadonlyMap<string, OpenFile>;
  /** By pipeline name. A stopped run stays, to say why it stopped. */
  runs: ReadonlyMap<string, RunState>;
  histories: PipelineHistory[];
  broker: BrokerStatus | null;
  /** The selected file. With `past`, it is the one to go back to. */
  path?: string;
  past?: PastRun;
  node?: string;
  /** Set while the topics take the place of the pipeline. */
  topics?: { topic?: string };
  /** Why the user's last action failed. */
  actionError?: string;
  /** What that action did, if the window does not otherwise show it. */
  actionResult?: string;
}

export const useWorkspace = create<Workspace>(() => ({
  catalog: new Map(),
  examples: [],
  listed: [],
  files: new Map(),
  runs: new Map(),
  histories: [],
  broker: null,
}));

const { getState: get, setState: set } = useWorkspace;

/** Counts what was asked for, so that a slow answer never replaces a later choice. */
let choices = 0;

/** The file being shown, which is none while a past run is. */
export function shownFile({ files, path, past }: Workspace): OpenFile | undefined {
  return past || path === undefined ? undefined : files.get(path);
}

export function shownDocument(workspace: Workspace): PipelineDocument | undefined {
  return (workspace.past ?? shownFile(workspace))?.document;
}

export function shownName(workspace: Workspace): string | undefined {
  return workspace.past?.name ?? (shownDocument(workspace)?.name || undefined);
}

/**
 * The run of the file being shown. It outlives an edit that breaks or renames the pipeline, so that it can be stopped.
 */
export function shownRun(workspace: Workspace): RunState | undefined {
  const file = shownFile(workspace);
  return file && runOf(workspace.runs, file.path, file.document?.name);
}

export function runOf(runs: Workspace['runs'], path: string, name: string | undefined): RunState | undefined {
  return [...runs.values()].find((run) => run.path === path && isActive(run)) ?? runs.get(name ?? '');
}

export function isActive(run: RunState | undefined): boolean {
  return run !== undefined && run.phase !== 'stopped';
}

/** A pipeline with no nodes cannot run, but the window shows it as empty and not as having errors. */
export function hasNoNodes(file: OpenedPipeline | undefined): boolean {
  return file?.document?.nodes.length === 0;
}

export function errorCount(file: OpenedPipeline | undefined): number {
  return file?.problems.filter(({ severity }) => severity === 'error').length ?? 0;
}

/** Does what the user asked for, and shows why if that fails. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  dismiss();
  await action().catch((error) => set({ actionError: messageOf(error) }));
}

export function dismiss(): void {
  set({ actionError: undefined, actionResult: undefined });
}

/** Shows what an action did, until the next action begins. */
export function showResult(actionResult: string): void {
  set({ actionResult });
}

/** Begins a change of what the window shows. The returned function says whether that is still the latest change. */
export function beginNavigation(): () => boolean {
  const choice = ++choices;
  return () => choice === choices;
}

/** Without `runId`, the newest. */
export function openPastRun(name: string, runId?: number): Promise<void> {
  const isLatest = beginNavigation();
  return attempt(async () => {
    const id = runId ?? (await call('history.runs', { name }))[0]?.runId;
    if (id === undefined) return;
    const document = (await call('history.document', { name, runId: id })) ?? undefined;
    const guarantees = await call('history.guarantees', { name, runId: id });
    if (!isLatest()) return;
    const path = shownName(get()) === name ? get().path : undefined;
    set({ path, past: { name, runId: id, document, guarantees }, node: undefined, topics: undefined });
  });
}

export function openTopics(topic?: string): void {
  beginNavigation();
  set({ topics: { topic } });
}

export function selectNode(node: string | undefined): void {
  set({ node });
}

export async function refreshHistories(): Promise<void> {
  set({ histories: await call('history.pipelines', {}) });
}

export function followWorkspace(): void {
  on('broker.changed', (broker) => set({ broker }));
  on('run.changed', (run) => set({ runs: new Map(get().runs).set(run.name, run) }));
}
