import type { Terminal } from '../command.ts';
import { Interrupts } from './interrupts.ts';
import { LineQueue } from './line-queue.ts';

/** Receives a virtual terminal's output, and is told when its command prompts or starts listening. */
export interface Screen {
  /** A promise holds the command back until it settles. */
  write(stream: 'out' | 'err', text: string): Promise<void> | undefined;
  prompted?(prompt: string): void;
  listening?(): void;
}

export interface VirtualTerminal {
  terminal: Terminal;
  input: LineQueue;
  keys: Interrupts;
}

/** A terminal that code types into: a console of the window, or one of a demo. */
export function virtualTerminal(screen: Screen, traits: Pick<Terminal, 'cwd' | 'interactive'>): VirtualTerminal {
  const input = new LineQueue();
  const keys = new Interrupts();
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const terminal: Terminal = {
    ...traits,
    out: async (text) => screen.write('out', typeof text === 'string' ? text : decoder.decode(text, { stream: true })),
    err: (text) => void screen.write('err', text),
    lines(prompt = '') {
      screen.prompted?.(prompt);
      return input.read(keys.interrupted);
    },
    listening: () => screen.listening?.(),
    interrupted: keys.interrupted,
    killed: keys.killed,
  };
  return { terminal, input, keys };
}
