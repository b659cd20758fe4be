import { showControls } from '../../../main/shared/text/safe-text.ts';

/** The terminal's theme gives these four colours their values. */
const COLOURS = { prompt: 36, quiet: 90, warning: 33, error: 31 };

export type Style = keyof typeof COLOURS;

export interface Span {
  text: string;
  style?: Style;
}

interface Layout {
  /** Ready to write, one after another. A row that does not wrap into the next ends with a line end. */
  rows: string[];
  cursor: { row: number; column: number };
}

/** The only way in which text reaches a terminal, so that no record can hold an escape sequence that is obeyed. */
export function paint({ text, style }: Span): string {
  const safe = showControls(text).replaceAll('\n', '\r\n');
  return style && safe ? `\x1b[${COLOURS[style]}m${safe}\x1b[0m` : safe;
}

/** Breaks the text around a cursor into rows just as the terminal will. `widthOf` takes a code point. */
export function layOut(before: Span[], after: string, columns: number, widthOf: (code: number) => number): Layout {
  const rows = [''];
  let column = 0;
  let cursor: Layout['cursor'] | undefined;

  function add({ text, style }: Span, holdsCursor: boolean): void {
    for (const point of showControls(text).replaceAll('\t', '→')) {
      const width = widthOf(point.codePointAt(0)!);
      if (point === '\n') rows[rows.length - 1] += '\r\n';
      if (point === '\n' || column + width > columns) {
        rows.push('');
        column = 0;
      }
      if (point === '\n') continue;
      if (holdsCursor) cursor ??= { row: rows.length - 1, column };
      rows[rows.length - 1] += paint({ text: point, style });
      column += width;
    }
  }

  for (const span of before) add(span, false);
  // The space is the cell that the cursor stands on at the end of the line.
  add({ text: `${after} ` }, true);
  return { rows, cursor: cursor! };
}
