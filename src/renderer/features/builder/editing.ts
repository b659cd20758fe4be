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
export interface Wish extends Partial<Wire> {
  kind: 'type' | 'connection';
  /** Where on the canvas the new node's middle goes. */
  at?: Point;
  role?: NodeRole;
  /** A source is on offer too, though it cannot read `stream`. */
  orSource?: boolean;
}

export type NodeView = 'preview' | 'batch';

/** What the person is in the middle of. Nothing here belongs to the file. */
interface Editing {
  /** The keys of what is selected, unless that is one node alone: the workspace holds that. */
  selected: string[];
  /** Where the canvas draws each node, and whether it arranged them itself. */
  places: Places;
  automatic: boolean;
  /** Once the person has panned, zoomed or placed something, the view is theirs until they ask for a fit. */
  ownView: boolean;
  /** `anchor` is in the window's pixels. */
  picker?: { wish: Wish; anchor?: Point };
  json: boolean;
  /** The canvas covers the timeline and the consoles. */
  enlarged: boolean;
  /** The inspector has room for long code. */
  wide: boolean;
  /** Which records the inspector shows. The choice lapses when `occasion` does. */
  data?: { view: NodeView; occasion: string };
  /** The key of what takes the focus as soon as it is drawn. */
  focus?: string;
  /** The key of the connection that a drop would go into. */
  aim?: string;
  /** The key of the note being written. */
  writing?: string;
  /** Why the last thing could not be done. */
  notice?: { text: string };
}

const AT_REST: Editing = {
  selected: [],
  places: new Map(),
  automatic: true,
  ownView: false,
  json: false,
  enlarged: false,
  wide: false,
};

export const useEditing = create<Editing>(() => AT_REST);

export function resetEditing(): void {
  useEditing.setState(AT_REST, true);
}

/** The file being edited, which is none while a past run is on show. */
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

/** Whether to draw controls for editing. They stay while the text is broken, when nothing can reach them. */
export function useEditable(): boolean {
  return useShownDraft((draft) => draft !== undefined && (draft.editable !== undefined || draft.broken));
}

/** `field` names where the person is typing, so that a word is one step to undo. */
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

export function say(text: string | undefined): void {
  useEditing.setState({ notice: text === undefined ? undefined : { text } });
}

export function openPicker(wish: Wish, anchor?: Point): void {
  if (shownDraft()?.editable) useEditing.setState({ picker: { wish, anchor }, notice: undefined });
}

export function focusCanvas(): void {
  const flow = document.querySelector<HTMLElement>('.flow');
  (flow?.querySelector<HTMLElement>('[data-item][tabindex="0"]') ?? flow)?.focus({ preventScroll: true });
}
