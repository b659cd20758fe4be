import type { Terminal } from '@xterm/xterm';
import type { Line } from './line-editor.ts';
import { layOut, paint, type Span, type Style } from './line-layout.ts';
import { messages } from './messages.ts';
import { shareWidths } from './wide-characters.ts';
import { wrapWords } from './wrap-words.ts';

/** The most characters that may wait for the terminal. Beyond this, output is counted and dropped. */
const LONGEST_BACKLOG = 512 * 1024;
const LONGEST_OPEN_LINE = 2000;

type Surface = Pick<Terminal, 'cols' | 'rows' | 'write' | 'unicode'>;

/** A terminal with finished output above, and below it the line being typed, which is drawn again after each change. */
export class Screen {
  readonly #terminal: Surface;
  readonly #widthOf: (code: number) => number;
  #input: { prompt: Span[]; line: Line } | undefined;
  /** Output that has no line end yet. It is drawn with the input until it has one. */
  #open: Span = { text: '' };
  #unwritten = '';
  #backlog = 0;
  #dropped = 0;
  /** Rows from the top of the drawn input to its cursor. */
  #cursorRow = 0;
  #resizing = false;
  #drawScheduled = false;

  constructor(terminal: Surface) {
    this.#terminal = terminal;
    this.#widthOf = shareWidths(terminal);
  }

  get columns(): number {
    return this.#terminal.cols;
  }

  print(text: string, style?: Style): void {
    if (this.#backlog + this.#unwritten.length > LONGEST_BACKLOG) {
      this.#dropped += text.split('\n').length - 1 || 1;
      return;
    }
    if (style !== this.#open.style) this.#closeLine();
    const all = this.#open.text + text;
    const end = all.lastIndexOf('\n') + 1;
    this.#unwritten += paint({ text: all.slice(0, end), style });
    this.#open = { text: all.slice(end), style };
    if (this.#open.text.length > LONGEST_OPEN_LINE) this.#closeLine();
    this.#drawSoon();
  }

  /** A whole line of its own, which is never dropped. */
  printLine(...spans: Span[]): void {
    this.#closeLine();
    this.#unwritten += `${spans.map(paint).join('')}\r\n`;
    this.#drawSoon();
  }

  /** Prints one of Weir's own messages. Unlike a record, it is wrapped at spaces. */
  printSentence({ text, style }: Span): void {
    this.printLine({ text: wrapWords(text, this.columns, this.#widthOf), style });
  }

  showInput(prompt: Span[], line: Line): void {
    this.#input = { prompt, line };
    this.#drawSoon();
  }

  clear(): void {
    this.#open = { text: '' };
    this.#unwritten = '\x1b[H\x1b[2J\x1b[3J';
    this.#drawSoon();
  }

  /** The input is wiped before the size changes, since its rows could not be found again once they had reflowed. */
  resize(apply: () => void): void {
    if (this.#resizing) return;
    this.#resizing = true;
    this.#terminal.write(this.#wipe(), () => {
      apply();
      this.#resizing = false;
      this.#drawSoon();
    });
  }

  #closeLine(): void {
    if (this.#open.text !== '') this.#unwritten += `${paint(this.#open)}\r\n`;
    this.#open = { text: '' };
  }

  #wipe(): string {
    const rows = this.#cursorRow;
    this.#cursorRow = 0;
    return `\r${up(rows)}\x1b[J`;
  }

  #drawSoon(): void {
    if (this.#drawScheduled) return;
    this.#drawScheduled = true;
    queueMicrotask(() => {
      this.#drawScheduled = false;
      if (!this.#resizing) this.#draw();
    });
  }

  #draw(): void {
    const data = this.#wipe() + this.#unwritten + this.#inputRows();
    this.#unwritten = '';
    this.#backlog += data.length;
    this.#terminal.write(data, () => {
      this.#backlog -= data.length;
      if (this.#dropped === 0 || this.#backlog > LONGEST_BACKLOG) return;
      this.printLine({ text: messages.skippedLines(this.#dropped), style: 'quiet' });
      this.#dropped = 0;
    });
  }

  /** An input taller than the terminal shows the rows around its cursor: rows that scrolled away cannot be wiped. */
  #inputRows(): string {
    const { cols, rows: height } = this.#terminal;
    const { text, cursor: at } = this.#input?.line ?? { text: '', cursor: 0 };
    const open = this.#open.text === '' ? [] : [this.#open, { text: '\n' }];
    const reach = cols * height * 2;
    // A very long line is cut in whole steps, so that it does not shift with each key.
    const from = Math.max(0, Math.floor(at / reach) - 1) * reach;
    const before = [...open, ...(this.#input?.prompt ?? []), { text: text.slice(from, at) }];
    const { rows, cursor } = layOut(before, text.slice(at, at + reach), cols, this.#widthOf);
    const first = Math.max(0, cursor.row - height + 1);
    const shown = rows.slice(first, first + height);
    this.#cursorRow = cursor.row - first;
    return `${shown.join('')}${up(shown.length - 1 - this.#cursorRow)}\x1b[${cursor.column + 1}G`;
  }
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : '';
}
