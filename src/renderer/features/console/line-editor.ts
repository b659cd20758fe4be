/** A line being typed. `cursor` is an index into `text`, and never falls inside a character. */
export interface Line {
  text: string;
  cursor: number;
  /** While an earlier line is shown: where it is in the history, and what had been typed before. */
  recalled?: { at: number; draft: string };
  /** What Ctrl-Y puts back. */
  cut?: string;
}

export const EMPTY_LINE: Line = { text: '', cursor: 0 };

const segmenter = new Intl.Segmenter();

/** What a user sees as characters: an emoji with its modifiers, or a letter with its accents. */
function characters(text: string): Intl.Segments {
  return segmenter.segment(text);
}

function previous({ text, cursor }: Line): number {
  return characters(text).containing(cursor - 1)?.index ?? 0;
}

function next({ text, cursor }: Line): number {
  const found = characters(text).containing(cursor);
  return found ? found.index + found.segment.length : cursor;
}

function wordStart({ text, cursor }: Line): number {
  let at = text.slice(0, cursor).trimEnd().length;
  while (at > 0 && !/\s/.test(text[at - 1]!)) at--;
  return at;
}

function wordEnd({ text, cursor }: Line): number {
  return cursor + /^\s*\S*/.exec(text.slice(cursor))![0].length;
}

function replace(line: Line, from: number, to: number, text: string): Line {
  return { text: line.text.slice(0, from) + text + line.text.slice(to), cursor: from + text.length, cut: line.cut };
}

function cut(line: Line, from: number, to: number): Line {
  return { ...replace(line, from, to, ''), cut: line.text.slice(from, to) || line.cut };
}

function recall(line: Line, history: readonly string[], at: number): Line {
  if (at < 0) return line;
  const draft = line.recalled?.draft ?? line.text;
  const text = history[at] ?? draft;
  return { text, cursor: text.length, cut: line.cut, recalled: at < history.length ? { at, draft } : undefined };
}

const EDITS = {
  left: (line) => ({ ...line, cursor: previous(line) }),
  right: (line) => ({ ...line, cursor: next(line) }),
  wordLeft: (line) => ({ ...line, cursor: wordStart(line) }),
  wordRight: (line) => ({ ...line, cursor: wordEnd(line) }),
  home: (line) => ({ ...line, cursor: 0 }),
  end: (line) => ({ ...line, cursor: line.text.length }),
  backspace: (line) => replace(line, previous(line), line.cursor, ''),
  delete: (line) => replace(line, line.cursor, next(line), ''),
  cutWord: (line) => cut(line, wordStart(line), line.cursor),
  cutNextWord: (line) => cut(line, line.cursor, wordEnd(line)),
  cutToStart: (line) => cut(line, 0, line.cursor),
  cutToEnd: (line) => cut(line, line.cursor, line.text.length),
  putBack: (line) => insert(line, line.cut ?? ''),
  older: (line, history) => recall(line, history, (line.recalled?.at ?? history.length) - 1),
  newer: (line, history) => (line.recalled ? recall(line, history, line.recalled.at + 1) : line),
  olderMatch(line, history) {
    const { at, draft } = line.recalled ?? { at: history.length, draft: line.text };
    const found = history.slice(0, at).findLastIndex((entry) => entry.includes(draft));
    return recall(line, history, found);
  },
} satisfies Record<string, (line: Line, history: readonly string[]) => Line>;

export type Edit = keyof typeof EDITS;

/** `history` is oldest first. */
export function edit(line: Line, action: Edit, history: readonly string[]): Line {
  return EDITS[action](line, history);
}

export function insert(line: Line, text: string): Line {
  return replace(line, line.cursor, line.cursor, text);
}

/** Types text that may hold line ends: gives the lines that it finishes, and the line that is left to edit. */
export function typeText(line: Line, text: string): { entered: string[]; line: Line } {
  const pieces = text.split(/\r\n|\r|\n/);
  const rest = pieces.pop()!;
  if (pieces.length === 0) return { entered: [], line: insert(line, rest) };
  const [before, after] = [line.text.slice(0, line.cursor), line.text.slice(line.cursor)];
  return {
    entered: pieces.with(0, before + pieces[0]),
    line: { text: rest + after, cursor: rest.length, cut: line.cut },
  };
}

function sharedStart(words: string[]): string {
  const first = [...words[0]!];
  const differs = first.findIndex((_, at) => words.some((word) => !word.startsWith(first.slice(0, at + 1).join(''))));
  return differs === -1 ? words[0]! : first.slice(0, differs).join('');
}

/** Completes the word before the cursor as far as the candidates agree. Gives the same line when that adds nothing. */
export function complete(line: Line, candidates: string[]): Line {
  if (candidates.length === 0) return line;
  const words = line.text.slice(0, line.cursor).matchAll(/(?:"[^"]*"?|'[^']*'?|\S)+/g);
  const last = [...words].at(-1);
  const from = last && last.index + last[0].length === line.cursor ? last.index : line.cursor;
  const shared = sharedStart(candidates);
  if (candidates.length > 1)
    return shared.length > line.cursor - from ? replace(line, from, line.cursor, shared) : line;
  const goesOn = /\/"?$/.test(shared) || line.text[line.cursor] === ' ';
  return replace(line, from, line.cursor, goesOn ? shared : `${shared} `);
}
