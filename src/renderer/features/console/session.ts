import { messageOf } from '../../../main/shared/errors.ts';
import type { call } from '../../api/bridge.ts';
import { type Key, readKey } from './keys.ts';
import { complete, EMPTY_LINE, edit, insert, type Line, typeText } from './line-editor.ts';
import type { Span } from './line-layout.ts';
import { messages } from './messages.ts';
import type { Screen } from './screen.ts';

const MAX_REMEMBERED = 500;
const MAX_ECHOED = 200;
const LINES_A_CALL = 1000;

interface SessionOptions {
  id: string;
  screen: Screen;
  call: typeof call;
  /** Command lines, oldest first. Consoles share it, and it is never saved, since a line may hold a password. */
  history: string[];
  /** Called with the command line when a command starts, and with undefined when it ends. */
  commandChanged(command: string | undefined): void;
  closeRequested(): void;
}

interface Command {
  line: string;
  /** Set once the command reads input lines. */
  prompt?: string;
  /** Ctrl-D was pressed, possibly before the command began to read. */
  inputEnded?: boolean;
}

function remember(history: string[], line: string): void {
  if (line.trim() === '' || history.at(-1) === line) return;
  if (history.push(line) > MAX_REMEMBERED) history.shift();
}

/** One console: its prompt, the command that it runs, and the lines typed ahead of either. */
export class Session {
  readonly #options: SessionOptions;
  readonly #screen: Screen;
  readonly #inputHistory: string[] = [];
  #line: Line = EMPTY_LINE;
  #command: Command | undefined;
  /** The start of a command whose lines so far ended in a backslash. */
  #continued = '';
  /** Entered lines that nothing has taken yet. */
  #ahead: string[] = [];

  constructor(options: SessionOptions) {
    this.#options = options;
    this.#screen = options.screen;
    this.#update();
  }

  /** What the terminal sent for a key press. */
  press(data: string): void {
    const read = readKey(data);
    if (!read) return;
    if ('text' in read) {
      this.paste(read.text);
      return;
    }
    this.#onKey(read.key);
    this.#update();
  }

  paste(text: string): void {
    const { entered, line } = typeText(this.#line, text);
    this.#line = line;
    this.#ahead = this.#ahead.concat(entered);
    this.#update();
  }

  /** Runs a command as if it had been typed, unless one is running. */
  start(command: string): void {
    if (this.#command) return;
    this.#continued = '';
    this.#ahead.unshift(command);
    this.#update();
  }

  prompted(prompt: string): void {
    if (!this.#command) return;
    this.#command.prompt = prompt;
    this.#update();
  }

  exited(): void {
    if (!this.#command) return;
    if (/^\s*help\s*$/.test(this.#command.line)) this.#screen.printLine({ text: messages.keys, style: 'quiet' });
    this.#command = undefined;
    this.#options.commandChanged(undefined);
    this.#update();
  }

  /** The command cannot go on. Lines typed for it must not run as commands. */
  fail(reason: string): void {
    if (!this.#command) return;
    this.#screen.printLine({ text: reason, style: 'error' });
    this.#ahead = [];
    this.exited();
  }

  interrupt(): void {
    this.#screen.printLine(this.#prompt(), { text: `${this.#line.text}^C` });
    [this.#line, this.#ahead, this.#continued] = [EMPTY_LINE, [], ''];
    if (!this.#command) return;
    this.#command.prompt = undefined;
    this.#report(this.#options.call('consoles.interrupt', { id: this.#options.id }));
  }

  #onKey(key: Key): void {
    const command = this.#command;
    if (key === 'enter') {
      this.#ahead.push(this.#line.text);
      this.#line = { ...EMPTY_LINE, cut: this.#line.cut };
    } else if (key === 'interrupt') this.interrupt();
    else if (key === 'clear') this.#screen.clear();
    else if (key === 'tab') {
      // A tab is what separates a key from its value for Kafka's producer.
      if (command) this.#line = insert(this.#line, '\t');
      else this.#report(this.#complete());
    } else if (key !== 'endInput') {
      this.#line = edit(this.#line, key, command ? this.#inputHistory : this.#options.history);
    } else if (this.#line.text !== '') this.#line = edit(this.#line, 'delete', []);
    else if (command) command.inputEnded = true;
    else this.#options.closeRequested();
  }

  async #complete(): Promise<void> {
    const line = this.#line;
    const typed = this.#continued + line.text.slice(0, line.cursor);
    const candidates = await this.#options.call('consoles.complete', { line: typed });
    if (this.#line !== line || this.#command) return;
    this.#line = complete(line, candidates);
    if (this.#line === line && candidates.length > 1) {
      this.#screen.printLine(this.#prompt(), { text: line.text });
      for (const text of inColumns(candidates, this.#screen.columns)) this.#screen.printLine({ text });
    }
    this.#update();
  }

  #prompt(): Span {
    const text = this.#command ? (this.#command.prompt ?? '') : this.#continued ? '> ' : '$ ';
    return { text, style: 'prompt' };
  }

  /** Hands the entered lines to whatever takes lines now, and draws the input. */
  #update(): void {
    while (!this.#command && this.#ahead.length > 0) this.#enterCommand(this.#ahead.shift()!);
    if (this.#command?.prompt !== undefined) this.#sendInput(this.#command);
    const waiting = this.#ahead.length;
    const note: Span[] = waiting > 0 ? [{ text: `${messages.waiting(waiting)}\n`, style: 'quiet' }] : [];
    this.#screen.showInput([...note, this.#prompt()], this.#line);
  }

  #enterCommand(text: string): void {
    const { id, call, history, commandChanged, closeRequested } = this.#options;
    this.#screen.printLine(this.#prompt(), { text });
    const line = this.#continued + text;
    this.#continued = /\s\\$/.test(line) ? line.slice(0, -1) : '';
    if (this.#continued || line.trim() === '') return;
    remember(history, line);
    if (line.trim() === 'clear') this.#screen.clear();
    else if (line.trim() === 'exit') closeRequested();
    else {
      this.#command = { line };
      commandChanged(line);
      call('consoles.run', { id, line }).catch((error) => this.fail(messageOf(error)));
    }
  }

  #sendInput(command: Command): void {
    const { id, call } = this.#options;
    const lines = this.#ahead.splice(0);
    const hidden = lines.length - MAX_ECHOED;
    if (hidden > 0) this.#screen.printLine({ text: messages.notEchoed(hidden), style: 'quiet' });
    for (const text of lines.slice(-MAX_ECHOED)) {
      this.#screen.printLine(this.#prompt(), { text });
      remember(this.#inputHistory, text);
    }
    for (let from = 0; from < lines.length; from += LINES_A_CALL) {
      this.#report(call('consoles.input', { id, lines: lines.slice(from, from + LINES_A_CALL) }));
    }
    if (!command.inputEnded) return;
    command.prompt = undefined;
    this.#report(call('consoles.endInput', { id }));
  }

  #report(request: Promise<unknown>): void {
    request.catch((error) => this.#screen.printLine({ text: messageOf(error), style: 'error' }));
  }
}

function inColumns(words: string[], columns: number): string[] {
  const width = Math.max(...words.map((word) => word.length)) + 2;
  const perRow = Math.max(1, Math.floor(columns / width));
  return Array.from({ length: Math.ceil(words.length / perRow) }, (_, row) =>
    words
      .slice(row * perRow, (row + 1) * perRow)
      .map((word) => word.padEnd(width))
      .join('')
      .trimEnd(),
  );
}
