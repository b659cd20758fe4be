import type { CompletionSource } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import type { EditorState } from '@codemirror/state';
import { words } from '../edit-messages.ts';
import { type FieldPath, fieldsUnder } from './input-fields.ts';

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
/** `r.user.`, `r?.user.na` or `pair[1].`, up to the cursor. */
const ACCESS = /([\p{ID_Continue}$]+)((?:\??\.[\p{ID_Continue}$]+|\[\d+\])*)(\??\.)([\p{ID_Continue}$]*)$/u;
/** Inside a destructured first parameter, up to the cursor: `({ amount, cu`. */
const PATTERN = /^[\s\w]*\(\s*\{(?:[^{}]*,)?\s*([\p{ID_Continue}$]*)$/u;

function declares(state: EditorState, name: string): boolean {
  const cursor = syntaxTree(state).cursor();
  while (cursor.next()) {
    const isBinding = cursor.name === 'VariableDefinition' || cursor.node.parent?.name === 'PatternProperty';
    if (isBinding && state.sliceDoc(cursor.from, cursor.to) === name) return true;
  }
  return false;
}

/** Offers the input's fields after a dot on one of the function's own variables, and not on `Math` or `JSON`. */
export function completeFields(fields: () => FieldPath[]): CompletionSource {
  return ({ state, pos, explicit }) => {
    if (/String$|Comment$/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
    const [, begun] = PATTERN.exec(state.sliceDoc(0, pos)) ?? [];
    if (begun !== undefined && (begun !== '' || explicit)) {
      const names = fieldsUnder(fields(), []).filter((name) => NAME.test(name));
      return { from: pos - begun.length, options: names.map((label) => ({ label, detail: words.seenInInput })) };
    }
    const [, root, steps = '', dot = '', typed = ''] = ACCESS.exec(state.sliceDoc(Math.max(0, pos - 200), pos)) ?? [];
    if (root === undefined || !declares(state, root)) return null;
    const path = steps.split(/[?.[\]]+/).filter(Boolean);
    const named = fieldsUnder(fields(), [root, ...path]);
    const start = pos - typed.length;
    return {
      from: start,
      options: (named.length > 0 ? named : fieldsUnder(fields(), path)).map((label) => ({
        label,
        detail: words.seenInInput,
        apply: NAME.test(label)
          ? label
          : (view, _completion, _from, to) => {
              const [from, insert] = [dot === '.' ? start - 1 : start, `[${JSON.stringify(label)}]`];
              view.dispatch({ changes: { from, to, insert }, selection: { anchor: from + insert.length } });
            },
      })),
    };
  };
}
