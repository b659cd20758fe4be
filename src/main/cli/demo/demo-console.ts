import type { ExampleConsole } from '../../shared/pipeline/example.ts';
import type { CommandContext } from '../command.ts';
import { virtualTerminal } from '../terminal/virtual-terminal.ts';

export interface DemoConsole {
  readonly spec: ExampleConsole;
  /** Whether it has begun to take lines or to listen, if the example relies on either. */
  readonly ready: boolean;
  /** Whether its `await` text has come, if it has one. */
  readonly satisfied: boolean;
  /** Set if its command failed, or ended before the awaited text came. */
  readonly failure: string | undefined;
  type(): void;
  stop(): Promise<void>;
}

/** Runs one console of an example. Its results go to standard output, and its messages under its title. */
export function startConsole(
  spec: ExampleConsole,
  cwd: string,
  { terminal, runLine }: CommandContext,
  changed: () => void,
): DemoConsole {
  const awaited = spec.await ?? '';
  const say = (line: string): void => terminal.err(`[${spec.title}] ${line}\n`);
  const state = {
    ready: spec.await === undefined && spec.type === undefined,
    satisfied: spec.await === undefined,
    failure: undefined as string | undefined,
  };
  const tails = { out: '', err: '' };
  let unfinished = '';
  let stopping = false;

  function becomeReady(): void {
    state.ready = true;
    changed();
  }

  function write(stream: 'out' | 'err', text: string): Promise<void> | undefined {
    if (!state.satisfied) {
      const recent = tails[stream] + text;
      tails[stream] = recent.slice(-awaited.length);
      state.satisfied = recent.includes(awaited);
      changed();
    }
    if (stream === 'out') return terminal.out(text);
    const lines = (unfinished + text).split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) if (!stopping) say(line);
    return undefined;
  }

  say(`$ ${spec.command}`);
  const virtual = virtualTerminal(
    { write, prompted: becomeReady, listening: becomeReady },
    { cwd, interactive: false },
  );
  const ended = runLine(spec.command, virtual.terminal).then((status) => {
    if (status !== 0 || !state.satisfied) state.failure = `"${spec.command}" ended early, with status ${status}.`;
    becomeReady();
  });

  return Object.assign(state, {
    spec,
    type() {
      for (const line of spec.type ?? []) say(`> ${line}`);
      virtual.input.push(spec.type ?? []);
    },
    stop() {
      stopping = true;
      virtual.keys.interrupt();
      return ended;
    },
  });
}
