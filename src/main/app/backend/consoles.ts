import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Program, runLine } from '../../cli/program.ts';
import { complete } from '../../cli/shell/completion.ts';
import { type VirtualTerminal, virtualTerminal } from '../../cli/terminal/virtual-terminal.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/app.ts';
import type { Emit } from './api.ts';
import { OutputSampler } from './output-sampler.ts';

/** When a page closes, its commands get up to two Ctrl-Cs, and this long to end after each. */
const GRACE_MS = 3000;
/** A command that writes without pause yields to the event loop this often. */
const TURN_MS = 10;

interface Session extends VirtualTerminal {
  page: number;
  id: string;
  ended: Promise<void>;
}

async function stop({ keys, ended }: Session): Promise<void> {
  for (let presses = 0; presses < 2; presses++) {
    keys.press();
    if (await Promise.race([ended.then(() => true), sleep(GRACE_MS, false, { ref: false })])) return;
  }
}

/** The commands that pages' consoles are running. A page sees only its own. */
export class Consoles {
  readonly #program: Program;
  readonly #emit: Emit;
  readonly #sessions = new Set<Session>();
  readonly #folders = new Map<number, string>();

  constructor(program: Program, emit: Emit) {
    this.#program = program;
    this.#emit = emit;
  }

  /** Where relative paths start in the commands that this page runs from now on. */
  setFolder(page: number, folder: string): void {
    this.#folders.set(page, folder);
  }

  /** Undefined if the command has ended, as it may have just before a key press arrives. */
  get(page: number, id: string): VirtualTerminal | undefined {
    return [...this.#sessions].find((session) => session.page === page && session.id === id);
  }

  run(page: number, id: string, line: string): void {
    if (this.get(page, id)) throw new InputError(messages.consoleBusy);
    const output = new OutputSampler((stream, text) => this.#emit('console.output', { id, stream, text }, page));
    let turnStarted = performance.now();
    const virtual = virtualTerminal(
      {
        write(stream, text) {
          output.write(stream, text);
          if (performance.now() - turnStarted < TURN_MS) return undefined;
          turnStarted = performance.now();
          return nextTurn();
        },
        prompted: (prompt) => {
          output.flush();
          this.#emit('console.prompted', { id, prompt }, page);
        },
        listening: () => this.#emit('console.listening', { id }, page),
      },
      { cwd: this.#folderOf(page), interactive: true },
    );
    const ended = runLine(this.#program, line, virtual.terminal).then((status) => {
      this.#sessions.delete(session);
      output.flush();
      this.#emit('console.exited', { id, status }, page);
    });
    const session: Session = { ...virtual, page, id, ended };
    this.#sessions.add(session);
  }

  complete(page: number, line: string): Promise<string[]> {
    return complete(this.#program, line, this.#folderOf(page));
  }

  /** Ends the commands of one page, or of all. */
  async close(page?: number): Promise<void> {
    if (page !== undefined) this.#folders.delete(page);
    await Promise.all([...this.#sessions].filter((session) => page === undefined || session.page === page).map(stop));
  }

  #folderOf(page: number): string {
    return this.#folders.get(page) ?? process.cwd();
  }
}
