import type { DraftCheck } from '../../../../main/shared/contract/drafts.ts';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { type ReadDocument, readDocument, readValue } from './read-document.ts';
import { serialize } from './serialize.ts';

const MAX_STEPS = 500;
/** A pause this long ends a run of typing. */
const PAUSE_MS = 1500;

/** A pipeline being edited. `text` is the source of truth. While it is broken, `document` is its last valid version. */
export interface Draft extends ReadDocument, DraftCheck {
  text: string;
  /** What the file holds. */
  saved: string;
  dirty: boolean;
  /** `text` cannot be read as a pipeline at all. */
  broken: boolean;
  /** Whether `problems` and `guarantees` are up to date with `text`. */
  checked: boolean;
  past: string[];
  future: string[];
  typing?: Typing;
}

/** Changes to the same field in quick succession are undone together. */
export interface Typing {
  field: string;
  at: number;
}

export type Edit = (document: PipelineDocument) => PipelineDocument;

export function newDraft(saved: string): Draft {
  const blank = { dirty: false, broken: true, checked: false, problems: [], guarantees: {}, past: [], future: [] };
  return showing({ ...blank, text: saved, saved }, saved);
}

function showing(draft: Draft, text: string, read: ReadDocument = readDocument(text)): Draft {
  const { document = draft.document, editable } = read;
  const [dirty, broken] = [text !== draft.saved, !read.document];
  return { ...draft, text, document, editable, dirty, broken, checked: false, typing: undefined };
}

export function withText(draft: Draft, text: string, typing?: Typing, read?: ReadDocument): Draft {
  if (text === draft.text) return draft;
  const goesOn = typing && typing.field === draft.typing?.field && typing.at - draft.typing.at < PAUSE_MS;
  const past = goesOn ? draft.past : [...draft.past.slice(1 - MAX_STEPS), draft.text];
  return { ...showing(draft, text, read), past, future: [], typing };
}

/** If the edit makes the document equal to the saved one, the saved text is restored, so the draft is clean again. */
export function withEdit(draft: Draft, edit: Edit, typing?: Typing): Draft {
  const { editable, text, saved } = draft;
  if (!editable) return draft;
  const edited = edit(editable);
  const content = JSON.stringify(edited);
  if (content === JSON.stringify(editable)) return draft;
  const asSaved = content === JSON.stringify(readDocument(saved).editable);
  return withText(draft, asSaved ? saved : serialize(edited, text), typing, readValue(edited));
}

export function withSaved(draft: Draft, saved: string): Draft {
  return { ...draft, saved, dirty: draft.text !== saved, typing: undefined };
}

export function undone(draft: Draft): Draft {
  const { past, future, text } = draft;
  if (past.length === 0) return draft;
  return { ...showing(draft, past.at(-1)!), past: past.slice(0, -1), future: [...future, text] };
}

export function redone(draft: Draft): Draft {
  const { past, future, text } = draft;
  if (future.length === 0) return draft;
  return { ...showing(draft, future.at(-1)!), past: [...past, text], future: future.slice(0, -1) };
}
