import { typescriptLanguage } from '@codemirror/lang-javascript';
import type { Diagnostic } from '@codemirror/lint';
import { findNodeAtLocation, type Node, type ParseError, parseTree } from 'jsonc-parser';
import type { Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import { sentences } from '../../../../main/shared/text/sentences.ts';
import { localize } from '../../../ui/localize.ts';
import type { EditorProps } from './editor-props.ts';

type Range = { from: number; to: number };
type Place = Pick<Problem, 'node' | 'setting'>;

export const CODE_LANGUAGES = {
  function: typescriptLanguage.configure({ top: 'SingleExpression' }),
  script: typescriptLanguage,
};

/** A fault at the very end is marked on the last thing written, since nothing there could be underlined. */
function visible(text: string, from: number, to: number): Range {
  const last = text.trimEnd().length;
  const start = Math.max(0, Math.min(from, last - 1));
  return { from: start, to: Math.min(last, Math.max(to, start + 1)) };
}

function syntaxFault(text: string, language: keyof typeof CODE_LANGUAGES): Range {
  const cursor = CODE_LANGUAGES[language].parser.parse(text.replace(/[\s;]+$/, '')).cursor();
  while (cursor.next()) if (cursor.type.isError) return visible(text, cursor.from, cursor.to);
  return { from: 0, to: text.length };
}

function rangeIn(root: Node | undefined, { node, setting }: Place): Range {
  const nodes = root && findNodeAtLocation(root, ['nodes'])?.children;
  const owner = node === undefined ? root : nodes?.find((each) => findNodeAtLocation(each, ['id'])?.value === node);
  const found = [setting, 'id'].map((name) => owner && name && findNodeAtLocation(owner, [name])).find(Boolean);
  return found ? { from: found.offset, to: found.offset + found.length } : { from: 0, to: 0 };
}

/** Where a node, or a setting, stands in a pipeline's text. */
export function rangeOf(text: string, place: Place): Range {
  return rangeIn(parseTree(text), place);
}

function diagnostic({ severity, message, suggestion }: Problem, range: Range): Diagnostic {
  return { ...range, severity, message: localize(sentences(message, suggestion)) };
}

/** The check decides what is wrong. This only finds where in the text to say so. */
export function diagnose(text: string, language: EditorProps['language'], problems: Problem[]): Diagnostic[] {
  if (language === 'function' || language === 'script') {
    return problems.map((problem) => diagnostic(problem, syntaxFault(text, language)));
  }
  if (language === 'json') return problems.map((problem) => diagnostic(problem, { from: 0, to: text.length }));
  const faults: ParseError[] = [];
  const root = parseTree(text, faults, { disallowComments: true });
  const [fault] = faults;
  if (!fault) return problems.map((problem) => diagnostic(problem, rangeIn(root, problem)));
  const range = visible(text, fault.offset, fault.offset + fault.length);
  return problems.slice(0, 1).map((problem) => diagnostic(problem, range));
}
