import { parse } from 'csv-parse/sync';
import { messages } from '../../shared/messages/catalogs/csv.ts';
import type { Localizable } from '../../shared/messages/message.ts';

/** One row's text, and the number of the line that it starts on. */
export interface RowText {
  text: string;
  line: number;
  /** Why it is not a row at all. It continues a sentence such as "line 7 …". */
  fault?: Localizable;
}

/**
 * Joins lines into rows, since a quoted cell may hold line ends. When a quote is never closed properly, only the line
 * that opened it is at fault, and the lines after that one are read again as rows of their own.
 */
export class RowAssembler {
  /** The number of the last line given, counting from 1. */
  lines = 0;
  private readonly delimiter: string;
  private readonly limit: number;
  private readonly row: (row: RowText) => void;
  private pending: RowText[] = [];
  private pendingLength = 0;

  /** `limit` is the most characters that a row may have. */
  constructor(delimiter: string, limit: number, row: (row: RowText) => void) {
    this.delimiter = delimiter;
    this.limit = limit;
    this.row = row;
  }

  /** Whether the last line ended inside a quoted cell. */
  get open(): boolean {
    return this.pending.length > 0;
  }

  push(text: string): void {
    const line = { text, line: ++this.lines };
    if (!this.open && !text.includes('"')) this.row(line);
    else this.take([line]);
  }

  /** Rejects a row whose quoted cell is still open. Call it at the end of the text, and where a line was left out. */
  end(): void {
    while (this.open) this.take(this.rejectFirstPending());
  }

  /** Processes the lines in `waiting`, which is a stack: the next line is at its end. */
  private take(waiting: RowText[]): void {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const state = this.scan(next.text);
      this.pending.push(next);
      this.pendingLength += next.text.length + 1;
      if (state === 'closed') {
        const rows = this.takePending();
        this.row({ text: rows.map(({ text }) => text).join('\n'), line: rows[0]!.line });
      } else if (state === 'broken' || this.pendingLength > this.limit) {
        for (const again of this.rejectFirstPending()) waiting.push(again);
      }
    }
  }

  private takePending(): RowText[] {
    const { pending } = this;
    this.pending = [];
    this.pendingLength = 0;
    return pending;
  }

  private rejectFirstPending(): RowText[] {
    const again = this.takePending().reverse();
    this.row({ ...again.pop()!, fault: messages.unclosedQuote });
    return again;
  }

  /** A quote opens a cell only at its start. Anywhere else it is a character, as in `5" disk`. */
  private scan(text: string): 'closed' | 'open' | 'broken' {
    const { delimiter } = this;
    let quoted = this.open;
    for (let at = 0; ; at += delimiter.length) {
      if (!quoted) at = this.pastBlanks(text, at);
      if (quoted || text[at] === '"') {
        at = text.indexOf('"', quoted ? at : at + 1);
        while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
        if (at < 0) return 'open';
        quoted = false;
        at = this.pastBlanks(text, at + 1);
        if (at === text.length) return 'closed';
        if (!text.startsWith(delimiter, at)) return 'broken';
      } else {
        at = text.indexOf(delimiter, at);
        if (at < 0) return 'closed';
      }
    }
  }

  private pastBlanks(text: string, from: number): number {
    let at = from;
    while ((text[at] === ' ' || text[at] === '\t') && !text.startsWith(this.delimiter, at)) at++;
    return at;
  }
}

function parseRows(texts: string[], delimiter: string): string[][] | undefined {
  try {
    const options = { delimiter, record_delimiter: '\n', trim: true, relax_quotes: true, relax_column_count: true };
    const rows = parse(`${texts.join('\n')}\n`, options);
    return rows.length === texts.length ? rows : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Each row's cells, or undefined for a row that cannot be parsed. Blanks around a cell are trimmed, unless they are
 * inside its quotes.
 */
export function cellsOfRows(rows: RowText[], delimiter: string): (string[] | undefined)[] {
  // Starting the parser costs more than a row does, so it gets all the rows with quotes at once.
  const quoted = rows.filter(({ text, fault }) => !fault && text.includes('"')).map(({ text }) => text);
  const parsed =
    quoted.length === 0
      ? []
      : (parseRows(quoted, delimiter) ?? quoted.map((text) => parseRows([text], delimiter)?.[0]));
  let next = 0;
  return rows.map(({ text, fault }) => {
    if (fault) return undefined;
    return text.includes('"') ? parsed[next++] : text.split(delimiter).map((cell) => cell.trim());
  });
}

/** How many cells a row has, not counting empty ones at its end. */
export function usedWidthOf(cells: string[]): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === '') width--;
  return width;
}
