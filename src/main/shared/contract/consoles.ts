import type { Localizable } from '../messages/message.ts';

/** A console runs one of Weir's commands at a time. The window edits lines itself, and chooses the `id`. */
export interface ConsoleCalls {
  /** Starts a command line and returns at once; `console.exited` follows. */
  'consoles.run'(argument: { id: string; line: string }): null;
  /** Lines for the running command's standard input. */
  'consoles.input'(argument: { id: string; lines: string[] }): null;
  /** Ctrl-D. */
  'consoles.endInput'(argument: { id: string }): null;
  /** Ctrl-C. */
  'consoles.interrupt'(argument: { id: string }): null;
  /** Whole words that could stand for the last word of `line`. */
  'consoles.complete'(argument: { line: string }): string[];
}

export interface ConsoleEvents {
  /** Text with `\n` line ends and its control characters spelt out. A flood is sampled, with a notice on `err`. */
  'console.output': { id: string; stream: 'out' | 'err'; text: Localizable };
  /** The running command wants lines, and this is its prompt. */
  'console.prompted': { id: string; prompt: string };
  /** The running command, such as a consumer, will show all that is sent from now on. */
  'console.listening': { id: string };
  'console.exited': { id: string; status: number };
}
