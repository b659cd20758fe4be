import { create } from 'zustand';
import type { DraftCheck } from '../../main/shared/contract/drafts.ts';
import { messageOf } from '../../main/shared/errors.ts';
import { call } from '../api/bridge.ts';
import {
  type Draft,
  type Edit,
  newDraft,
  redone,
  type Typing,
  undone,
  withEdit,
  withSaved,
  withText,
} from '../features/builder/document/draft.ts';
import { messages } from '../features/builder/messages.ts';

/** The open pipelines as they are being edited, by path. */
export const useDrafts = create<ReadonlyMap<string, Draft>>(() => new Map());

const checking = new Set<string>();

export function draftOf(path: string): Draft | undefined {
  return useDrafts.getState().get(path);
}

function keep(path: string, draft: Draft): void {
  useDrafts.setState(new Map(useDrafts.getState()).set(path, draft), true);
  if (!draft.checked) void check(path, draft.text);
}

function checkFailed(error: unknown): DraftCheck {
  const problem = { message: messages.notChecked(messageOf(error)), suggestion: messages.notCheckedHint };
  return { problems: [{ severity: 'warning', ...problem }], guarantees: {} };
}

/** One check of a draft is under way at a time, and the next takes whatever has been typed meanwhile. */
async function check(path: string, text: string): Promise<void> {
  if (checking.has(path)) return;
  checking.add(path);
  const found = await call('drafts.check', { path, text }).catch(checkFailed);
  checking.delete(path);
  change(path, (draft) => ({ ...draft, ...found, checked: draft.text === text }));
}

function change(path: string, next: (draft: Draft) => Draft): void {
  const draft = draftOf(path);
  const changed = draft && next(draft);
  if (changed && changed !== draft) keep(path, changed);
}

function typingIn(field: string | undefined): Typing | undefined {
  return field === undefined ? undefined : { field, at: performance.now() };
}

/** Takes in what the file holds, and shows `text`. For a draft that is open already, this is a step to undo. */
export function loadDraft(path: string, saved: string, text = saved): void {
  const draft = withSaved(draftOf(path) ?? newDraft(saved), saved);
  keep(path, { ...withText(draft, text), checked: false });
}

/** `movedFrom` is the draft's path before a Save as. Its steps to undo come along. */
export function markSaved(path: string, saved: string, movedFrom = path): void {
  const draft = draftOf(movedFrom);
  if (!draft) return;
  keep(path, { ...withSaved(draft, saved), checked: draft.checked && movedFrom === path });
  if (movedFrom !== path) closeDraft(movedFrom);
}

export function closeDraft(path: string): void {
  const drafts = new Map(useDrafts.getState());
  if (drafts.delete(path)) useDrafts.setState(drafts, true);
}

/** Does nothing unless the draft is `editable`. `field` names where the user is typing. */
export function editDraft(path: string, edit: Edit, field?: string): void {
  change(path, (draft) => withEdit(draft, edit, typingIn(field)));
}

export function typeDraft(path: string, text: string): void {
  change(path, (draft) => withText(draft, text, typingIn('text')));
}

export function undoDraft(path: string): void {
  change(path, undone);
}

export function redoDraft(path: string): void {
  change(path, redone);
}
