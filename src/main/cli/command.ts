import type { Command } from 'commander';
import type { Services } from '../services/index.ts';

/** A command's whole view of its terminal, so that the shell and the window's consoles run the same code. */
export interface Terminal {
  /** Results. Resolves when the reader can take more. Control characters are spelt out unless it is a pipe or file. */
  out(text: string | Uint8Array): Promise<void>;
  /** Progress and messages. */
  err(text: string): void;
  /** Standard input's lines, as many at a time as have arrived. Ends at its end, and when `interrupted` aborts. */
  lines(prompt?: string): AsyncIterable<string[]>;
  /** Aborts on the first Ctrl-C, and when nobody reads `out` any more. */
  interrupted: AbortSignal;
  /** Aborts on the second Ctrl-C. */
  killed: AbortSignal;
  /** Whether a person is typing. */
  interactive: boolean;
  /** Where relative paths start. */
  cwd: string;
}

export interface CommandContext {
  terminal: Terminal;
  services: Services;
  /** Runs another command line, as `demo` does for its consoles. */
  runLine(line: string, terminal: Terminal): Promise<number>;
}

export interface CommandSpec<Options = never> {
  name: string;
  summary: string;
  /** Not offered in the window's consoles. */
  shellOnly?: boolean;
  /** Declares arguments and options. */
  declare(command: Command): void;
  /** Gives the exit status, 0 by default. An `InputError` exits with 2 and any other error with 1. */
  run(operands: string[], options: Options, context: CommandContext): Promise<number | undefined>;
}

export function defineCommand<Options>(spec: CommandSpec<Options>): CommandSpec<Options> {
  return spec;
}
