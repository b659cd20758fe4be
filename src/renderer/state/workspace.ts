import { create } from 'zustand';
import type { CallResult } from '../../main/shared/contract/index.ts';
import type { OpenedPipeline } from '../../main/shared/contract/pipelines.ts';
import type { BrokerStatus } from '../../main/shared/contract/topics.ts';
import { messageOf } from '../../main/shared/errors.ts';
import type { PipelineHistory } from '../../main/shared/history.ts';
import type { NodeInfo } from '../../main/shared/node-info.ts';
import type { PipelineDocument } from '../../main/shared/pipeline.ts';
import type { RunState } from '../../main/shared/run.ts';
import { call, on, useConnection } from '../api/bridge.ts';

interface PastRun {
  name: string;
  runId: number;
  /** Absent when the history no longer holds it. */
  document?: PipelineDocument;
}

interface Workspace {
  catalog: ReadonlyMap<string, NodeInfo>;
  examples: CallResult<'examples.list'>;
  /** Open and recent files. Opening one does not move it, so that no row jumps from under the pointer. */
  listed: { name: string; path: string }[];
  /** By path. */
  files: ReadonlyMap<string, OpenedPipeline>;
  /** By pipeline name. A stopped run stays, to say why it stopped. */
  runs: ReadonlyMap<string, RunState>;
  /** Running pipelines whose files have changed since they started. */
  outdated: string[];
  histories: PipelineHistory[];
  broker: BrokerStatus | null;
  /** The selected file. With `past`, it is the one to go back to. */
  path?: string;
  past?: PastRun;
  node?: string;
  /** Set while the topics take the place of the pipeline. */
  topics?: { topic?: string };
  /** Why the last thing that the person asked for failed. */
  refusal?: string;
}

export const useWorkspace = create<Workspace>(() => ({
  catalog: new Map(),
  examples: [],
  listed: [],
  files: new Map(),
  runs: new Map(),
  outdated: [],
  histories: [],
  broker: null,
}));

const { getState: get, setState: set } = useWorkspace;

/** Counts what was asked for, so that a slow answer never replaces a later choice. */
let choices = 0;

/** The file on show, which is none while a past run is. */
export function shownFile({ files, path, past }: Workspace): OpenedPipeline | undefined {
  return past || path === undefined ? undefined : files.get(path);
}

export function shownDocument(workspace: Workspace): PipelineDocument | undefined {
  return (workspace.past ?? shownFile(workspace))?.document;
}

export function shownName(workspace: Workspace): string | undefined {
  return workspace.past?.name ?? (shownDocument(workspace)?.name || undefined);
}

/** The run of the file on show. It outlives an edit that breaks or renames the pipeline, so that it can be stopped. */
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

export function errorCount(file: OpenedPipeline | undefined): number {
  return file?.problems.filter(({ severity }) => severity === 'error').length ?? 0;
}

/** Does what the person asked for, and shows why if that fails. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  set({ refusal: undefined });
  await action().catch((error) => set({ refusal: messageOf(error) }));
}

export function dismissRefusal(): void {
  set({ refusal: undefined });
}

function keepFile(file: OpenedPipeline): void {
  const { files, listed } = get();
  const entry = { name: file.document?.name ?? '', path: file.path };
  const known = listed.some(({ path }) => path === file.path);
  set({
    files: new Map(files).set(file.path, file),
    listed: known ? listed.map((old) => (old.path === file.path && entry.name ? entry : old)) : [entry, ...listed],
  });
}

function keepRun(run: RunState): void {
  const { runs, outdated } = get();
  set({
    runs: new Map(runs).set(run.name, run),
    outdated: isActive(run) ? outdated : outdated.filter((name) => name !== run.name),
  });
}

export function openPipeline(path: string): Promise<void> {
  const choice = ++choices;
  return attempt(async () => {
    const file = await call('pipelines.open', { path });
    keepFile(file);
    if (choice === choices) set({ path: file.path, past: undefined, node: undefined, topics: undefined });
  });
}

/** Without `runId`, the newest. */
export function openPastRun(name: string, runId?: number): Promise<void> {
  const choice = ++choices;
  return attempt(async () => {
    const id = runId ?? (await call('history.runs', { name }))[0]?.runId;
    if (id === undefined) return;
    const document = (await call('history.document', { name, runId: id })) ?? undefined;
    if (choice !== choices) return;
    const path = shownName(get()) === name ? get().path : undefined;
    set({ path, past: { name, runId: id, document }, node: undefined, topics: undefined });
  });
}

/** For a file that is not trusted yet, call it only once the person has said that they trust it. */
export function startRun({ path, trusted }: OpenedPipeline, fresh: boolean): Promise<void> {
  return attempt(async () => {
    if (!trusted) keepFile(await call('pipelines.trust', { path }));
    await call('runs.start', { path, fresh });
  });
}

export function openTopics(topic?: string): void {
  choices++;
  set({ topics: { topic } });
}

export function selectNode(node: string | undefined): void {
  set({ node });
}

export async function refreshHistories(): Promise<void> {
  set({ histories: await call('history.pipelines', {}) });
}

/** Reads all that may have changed while the page was not connected, and opens the first file. */
function loadWorkspace(): Promise<void> {
  return attempt(async () => {
    const [info, catalog, examples, recent] = await Promise.all([
      call('app.info', {}),
      call('catalog.list', {}),
      call('examples.list', {}),
      call('pipelines.recent', {}),
      call('runs.list', {}).then((runs) => set({ runs: new Map(runs.map((run) => [run.name, run])) })),
      call('broker.status', {}).then((broker) => set({ broker })),
    ]);
    set({ catalog: new Map(catalog.map((node) => [node.type, node])), examples, listed: recent });
    if (!get().past) await openPipeline(get().path ?? info.initialPath);
  });
}

export function followWorkspace(): void {
  useConnection.subscribe((connection) => connection === 'connected' && void loadWorkspace());
  on('pipeline.changed', (file) => {
    keepFile(file);
    const run = runOf(get().runs, file.path, file.document?.name);
    if (run?.path === file.path && isActive(run)) set({ outdated: [...get().outdated, run.name] });
  });
  on('pipeline.requested', ({ path }) => void openPipeline(path));
  on('broker.changed', (broker) => set({ broker }));
  on('run.changed', keepRun);
}
