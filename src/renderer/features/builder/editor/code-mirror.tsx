import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  completionKeymap,
  currentCompletions,
} from '@codemirror/autocomplete';
import { defaultKeymap } from '@codemirror/commands';
import { localCompletionSource } from '@codemirror/lang-javascript';
import { jsonLanguage } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Annotation, EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder, tooltips } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { words } from '../edit-messages.ts';
import { completeFields } from './complete-fields.ts';
import { CODE_LANGUAGES, diagnose, rangeOf } from './diagnose.ts';
import type { EditorProps } from './editor-props.ts';
import type { FieldPath } from './input-fields.ts';

const fromOutside = Annotation.define<true>();

const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.function(tags.punctuation)], color: 'var(--output)' },
  { tag: [tags.string, tags.regexp], color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--warning)' },
  { tag: tags.propertyName, color: 'var(--accent)' },
  { tag: tags.comment, color: 'var(--muted)' },
]);

/** Undo and Ctrl+Enter are left to the window. Tab and Esc leave the editor unless completions are open. */
const KEYS = keymap.of([
  { key: 'Tab', run: acceptCompletion },
  { key: 'Escape', run: (view) => currentCompletions(view.state).length > 0 && closeCompletion(view) },
  ...[...completionKeymap, ...closeBracketsKeymap, ...defaultKeymap].filter(
    ({ key }) => key !== 'Mod-Enter' && key !== 'Escape',
  ),
]);

function languageParts({ language }: EditorProps, fields: () => FieldPath[]): Extension {
  if (language === 'json') return jsonLanguage;
  if (language === 'pipeline') {
    return [jsonLanguage, lineNumbers(), keymap.of(searchKeymap), EditorState.phrases.of(words.editorPhrases)];
  }
  const locals: CompletionSource = (context) => (context.explicit ? localCompletionSource(context) : null);
  const override = [completeFields(fields), locals];
  return [CODE_LANGUAGES[language], autocompletion({ override, icons: false, defaultKeymap: false })];
}

/** Replaces only what differs, so that the cursor ends up where the change was. */
function show(view: EditorView, text: string): void {
  const shown = view.state.doc.toString();
  if (shown === text) return;
  let [from, to, end] = [0, shown.length, text.length];
  while (from < to && shown[from] === text[from]) from++;
  while (to > from && end > from && shown[to - 1] === text[end - 1]) [to, end] = [to - 1, end - 1];
  view.dispatch({
    changes: { from, to, insert: text.slice(from, end) },
    annotations: fromOutside.of(true),
    ...(view.hasFocus && { selection: { anchor: end }, scrollIntoView: true }),
  });
}

function createView(parent: HTMLElement, current: () => EditorProps): EditorView {
  const props = current();
  const { value, label, describedBy, start } = props;
  const view = new EditorView({
    parent,
    doc: value,
    extensions: [
      languageParts(props, () => current().fields ?? []),
      [KEYS, closeBrackets(), bracketMatching(), indentOnInput(), syntaxHighlighting(COLOURS)],
      [EditorView.lineWrapping, tooltips({ parent: document.body }), placeholder(props.placeholder ?? '')],
      EditorView.contentAttributes.of({
        'aria-label': label,
        'aria-describedby': describedBy ?? '',
        tabindex: '0',
        'data-draft': '',
      }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (!docChanged || transactions.some((each) => each.annotation(fromOutside))) return;
        const { value, onChange } = current();
        onChange(state.doc.sliceString(0, undefined, value.includes('\r\n') ? '\r\n' : '\n'));
      }),
    ],
  });
  if (start) {
    const anchor = rangeOf(view.state.doc.toString(), start).to;
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    view.focus();
  }
  return view;
}

export function CodeMirror(props: EditorProps): ReactNode {
  const { value, problems, language } = props;
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const latest = useRef(props);
  useLayoutEffect(() => {
    latest.current = props;
  });
  useLayoutEffect(() => {
    view.current = createView(parent.current!, () => latest.current);
    return () => view.current?.destroy();
  }, []);
  useLayoutEffect(() => show(view.current!, value.replace(/\r\n?/g, '\n')), [value]);
  useEffect(() => {
    const { state, dispatch } = view.current!;
    if (problems) dispatch(setDiagnostics(state, diagnose(state.doc.toString(), language, problems)));
  }, [problems, language]);
  return <div ref={parent} />;
}
