import { useMemo } from 'react';
import { create } from 'zustand';
import type { NodeRole } from '../../../main/shared/pipeline/node-info.ts';
import type { PipelineDocument, Point } from '../../../main/shared/pipeline/pipeline.ts';
import { draftOf, editDraft, useDrafts } from '../../state/drafts.ts';
import { selectNode, useWorkspace } from '../../state/workspace.ts';
import { itemsOf, nodeKey } from './canvas/item-keys.ts';
import type { Draft, Edit } from './document/draft.ts';
import type { Places } from './document/places.ts';
import type { Wire } from './document/wiring.ts';

/** What the picker is open for: the type of a new node, or the other end of a connection. */
export interface PickerRequest extends Partial<Wire> {
  kind: 'type' | 'connection';
  /** Where on the canvas the new node's middle goes. */
  at?: Point;
  role?: NodeRole;
  /** Whether to offer sources too, although they cannot read `stream`. */
  orSource?: boolean;
}

export type NodeView = 'preview' | 'batch';

/** The editor's own state. None of it is saved in the file. */
interface Editing {
  /** The keys of the selected items. When exactly one node is selected, the workspace holds it instead. */
  selected: string[];
  /** Where the canvas draws each node, and whether it arranged them itself. */
  places: Places;
  automatic: boolean;
  /** The user has panned, zoomed or placed something, so the view no longer fits the pipeline automatically. */
  manualView: boolean;
  /** `anchor` is in the window's pixels. */
  picker?: { request: PickerRequest; anchor?: Point };
  json: boolean;
  /** The canvas covers the timeline and the consoles. */
  enlarged: boolean;
  /** The inspector has room for long code. */
  wide: boolean;
  /**
   * Which records the inspector shows. The choice holds only while `batchKey` (the picked batch and run) is the same.
   */
  data?: { view: NodeView; batchKey: string };
  /** The key of what takes the focus as soon as it is drawn. */
  focus?: string;
  /** The key of the connection that a drop would go into. */
  dropTarget?: string;
  /** The key of the note being written. */
  writing?: string;
  /** Why the user's last action on the canvas was refused. */
  notice?: { text: string };
}

const INITIAL_STATE: Editing = {
  selected: [],
  places: new Map(),
  automatic: true,
  manualView: false,
  json: false,
  enlarged: false,
  wide: false,
};

export const useEditing = create<Editing>(() => INITIAL_STATE);

export function resetEditing(): void {
  useEditing.setState(INITIAL_STATE, true);
}

/** The file being edited, which is none while a past run is shown. */
export function editedPath({ path, past } = useWorkspace.getState()): string | undefined {
  return past ? undefined : path;
}

export function shownDraft(): Draft | undefined {
  return draftOf(editedPath() ?? '');
}

export function useShownDraft<Part>(part: (draft: Draft | undefined) => Part): Part {
  const path = useWorkspace(editedPath);
  return useDrafts((drafts) => part(drafts.get(path ?? '')));
}

export function useShownDocument(): PipelineDocument | undefined {
  const past = useWorkspace((workspace) => workspace.past?.document);
  return useShownDraft((draft) => draft?.document) ?? past;
}

/** Whether to draw controls for editing. They stay, but are inert, while the text is broken. */
export function useEditable(): boolean {
  return useShownDraft((draft) => draft !== undefined && (draft.editable !== undefined || draft.broken));
}

/** `field` names where the user is typing, so that a word is one step to undo. */
export function edit(change: Edit, field?: string): void {
  editDraft(editedPath() ?? '', change, field);
}

export function selection(): string[] {
  const { node } = useWorkspace.getState();
  return node === undefined ? useEditing.getState().selected : [nodeKey(node)];
}

export function useSelection(): string[] {
  const node = useWorkspace((workspace) => workspace.node);
  const selected = useEditing((editing) => editing.selected);
  return useMemo(() => (node === undefined ? selected : [nodeKey(node)]), [node, selected]);
}

export function select(keys: string[], focus?: string): void {
  const node = keys.length === 1 ? itemsOf(keys).nodes[0] : undefined;
  selectNode(node);
  useEditing.setState({ selected: node === undefined ? keys : [], focus });
}

export function showNotice(text: string | undefined): void {
  useEditing.setState({ notice: text === undefined ? undefined : { text } });
}

export function openPicker(request: PickerRequest, anchor?: Point): void {
  if (shownDraft()?.editable) useEditing.setState({ picker: { request, anchor }, notice: undefined });
}

export function focusCanvas(): void {
  const flow = document.querySelector<HTMLElement>('.flow');
  (flow?.querySelector<HTMLElement>('[data-item][tabindex="0"]') ?? flow)?.focus({ preventScroll: true });
}
