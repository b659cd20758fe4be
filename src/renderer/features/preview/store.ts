import { create } from 'zustand';
import type {
  Preview,
  PreviewRequest,
  Sample,
  SeenField,
  StreamPreview,
} from '../../../main/shared/contract/preview.ts';
import { messageOf } from '../../../main/shared/errors.ts';
import type { Problem } from '../../../main/shared/pipeline/pipeline.ts';
import { call, useConnection } from '../../api/bridge.ts';
import { draftOf } from '../../state/drafts.ts';
import { onScreen } from '../../state/files.ts';
import { type OpenFile, shownFile, useWorkspace } from '../../state/workspace.ts';
import { firstSample, type Lines } from './samples.ts';

/**
 * A source's preview input. The typed `lines` are kept while `taken`, records read from the source or history, is used.
 */
export interface SampleChoice {
  lines: Lines;
  taken?: { id: number; records: number; from: 'peek' | 'recent' };
}

interface Previewing {
  /** Keyed by `keyOf(path, source)`. */
  choices: ReadonlyMap<string, SampleChoice>;
  /** The pipeline that the fields below belong to. They stay visible until the next preview arrives. */
  path?: string;
  streams?: ReadonlyMap<string, StreamPreview>;
  errors: Preview['errors'];
  warnings: Problem[];
  log: string;
  fault?: string;
}

const NO_PREVIEW = { streams: undefined, errors: [], warnings: [], log: '', fault: undefined };
const NO_FIELDS: SeenField[] = [];

export const usePreview = create<Previewing>(() => ({ choices: new Map(), ...NO_PREVIEW }));

const { getState: get, setState: set } = usePreview;

function keyOf(path: string, source: string): string {
  return JSON.stringify([path, source]);
}

export function choiceOf({ choices }: Previewing, { path, document, example }: OpenFile, source: string): SampleChoice {
  const type = document?.nodes.find(({ id }) => id === source)?.type ?? '';
  const needsOne = useWorkspace.getState().catalog.get(type)?.samples !== 'own';
  const lines: Lines =
    document && needsOne ? firstSample(document, source, example) : { kind: 'lines', text: '', json: false };
  return choices.get(keyOf(path, source)) ?? { lines };
}

export function chooseSample(path: string, source: string, choice: SampleChoice): void {
  set({ choices: new Map(get().choices).set(keyOf(path, source), choice) });
}

/** A pipeline that is saved under another path keeps its samples. */
export function copySamples(file: OpenFile, to: string): void {
  for (const { id, inputs } of file.document?.nodes ?? []) {
    if (!inputs?.length) chooseSample(to, id, choiceOf(get(), file, id));
  }
}

export function previewRequest(file: OpenFile): PreviewRequest {
  const { catalog } = useWorkspace.getState();
  const sources = file.document?.nodes.filter(({ type }) => catalog.get(type)?.role === 'source') ?? [];
  const samples = sources.flatMap(({ id }): [string, Sample][] => {
    const { lines, taken } = choiceOf(get(), file, id);
    if (taken) return [[id, { kind: 'taken', id: taken.id }]];
    return lines.text === '' ? [] : [[id, lines]];
  });
  return { ...onScreen(file.path), samples };
}

/** The fields of the records that reach a node in the preview, by its first input unless another is named. */
export function usePreviewFields(node: string, side = 0): SeenField[] {
  const input = useWorkspace(
    (workspace) => shownFile(workspace)?.document?.nodes.find(({ id }) => id === node)?.inputs?.[side],
  );
  return usePreview(({ streams }) => streams?.get(input ?? '')?.fields ?? NO_FIELDS);
}

/**
 * Previews the pipeline being shown whenever what it computes changes, from when a node is first selected or edited.
 */
export function followPreview(): void {
  let asked: string | undefined;
  let seen: unknown[] = [];

  async function refresh(): Promise<void> {
    const workspace = useWorkspace.getState();
    const file = shownFile(workspace);
    const path = file?.trusted ? file.path : undefined;
    if (path !== get().path) {
      asked = undefined;
      set({ path, ...NO_PREVIEW });
    }
    const editable = path === undefined ? undefined : draftOf(path)?.editable;
    if (!file || !editable || (asked === undefined && workspace.node === undefined && !file.dirty)) return;
    const sources = [editable, get().choices, asked];
    if (sources.every((each, at) => each === seen[at])) return;
    const { layout: _layout, notes: _notes, tests: _tests, ...computed } = editable;
    const request = previewRequest(file);
    const question = JSON.stringify([computed, request.samples]);
    seen = [editable, get().choices, question];
    if (question === asked) return;
    asked = question;
    try {
      const preview = await call('preview.run', request);
      // Even if a later edit has outdated this preview, it is newer than the one being shown.
      if (preview && get().path === path) set({ ...preview, streams: new Map(preview.streams), fault: undefined });
    } catch (error) {
      if (asked === question) set({ ...NO_PREVIEW, fault: messageOf(error) });
    }
  }

  useWorkspace.subscribe(() => void refresh());
  usePreview.subscribe(({ choices }, before) => choices !== before.choices && void refresh());
  useConnection.subscribe((connection) => {
    if (connection !== 'connected') return;
    // The services held the taken records for the previous connection only, so they are gone.
    asked = undefined;
    set({ choices: new Map([...get().choices].map(([key, { lines }]) => [key, { lines }])) });
  });
}
