import type { Command } from 'commander';
import type { LoadServices } from '../services/container.ts';

/** A command's whole view of its terminal, so that the shell and the window's consoles run the same code. */
export interface Terminal {
  /** Results. Resolves when the reader can take more. Control characters are spelt out unless it is a pipe or file. */
  out(text: string | Uint8Array): Promise<void>;
  /** Progress and messages. Like `out`, it adds no line end. */
  err(text: string): void;
  /** Redraws one line of progress, which an empty text clears. Present only where that can be done. */
  status?: (text: string) => void;
  /** Standard input's lines, as many at a time as have arrived. Ends at its end, and when `interrupted` aborts. */
  lines(prompt?: string): AsyncIterable<string[]>;
  /** Standard input as it is, in place of `lines`. Present only when it is a pipe or a file. */
  bytes?: () => AsyncIterable<Uint8Array>;
  /** A consumer calls this once it will see everything that is sent, so that a demo can start producing. */
  listening?(): void;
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
  /** The data folder. */
  home: string;
  /** Loads services by name. A command asks only for those that it uses, and so starts sooner and uses less memory. */
  services: LoadServices;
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
  /** What Tab offers in a console after `flag`, or for an operand when there is none. Without a list it offers files. */
  complete?(flag: string | undefined, services: LoadServices): Promise<string[] | undefined>;
}

/** Commands by name. Each is loaded only when it is wanted. */
export type CommandList = Record<string, () => Promise<CommandSpec>>;

export function defineCommand<Options>(spec: CommandSpec<Options>): CommandSpec<Options> {
  return spec;
}
