import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command, CommanderError } from 'commander';
import type { LoadServices } from '../services/container.ts';
import { InputError, messageOf } from '../shared/errors.ts';
import { englishOf } from '../shared/messages/message.ts';
import { suggest } from '../shared/text/suggest.ts';
import type { CommandList, CommandSpec, Terminal } from './command.ts';
import { commandName, splitLine, withoutPrefix } from './shell/split-line.ts';
import { version } from './version.ts';

export interface Program {
  commands: CommandList;
  services: LoadServices;
  /** A console of the window, which offers no `shellOnly` command, or the system's shell. */
  place: 'console' | 'shell';
}

/** In the shell, `weir` and `weir FILE` stand for this command. */
const DEFAULT_COMMAND = 'open';

/** The command of that name, if there is one. */
export async function findCommand({ commands }: Program, name: string): Promise<CommandSpec | undefined> {
  return Object.hasOwn(commands, name) ? commands[name]!() : undefined;
}

export async function offeredCommands(program: Program): Promise<CommandSpec[]> {
  const specs = await Promise.all(Object.values(program.commands).map((load) => load()));
  return specs.filter((spec) => program.place === 'shell' || !spec.shellOnly);
}

/** A command's arguments and options, as its spec declares them. */
export function declared(spec: CommandSpec): Command {
  const command = new Command(spec.name).description(spec.summary).helpOption('-h, --help', 'show this help');
  spec.declare(command);
  return command;
}

/** What a person is told of a failure. `WEIR_DEBUG` adds the stack. */
export function describeFailure(error: unknown): string {
  const stack = process.env.WEIR_DEBUG && error instanceof Error ? error.stack : undefined;
  return `${(stack ?? messageOf(error)).trimEnd()}\n`;
}

function prefixOf(program: Program): string {
  return program.place === 'shell' ? 'weir ' : '';
}

async function overview(program: Program): Promise<string> {
  const specs = await offeredCommands(program);
  const width = Math.max(...specs.map((spec) => spec.name.length));
  const list = specs.map((spec) => `  ${spec.name.padEnd(width)}  ${spec.summary}\n`).join('');
  const more = `"${prefixOf(program)}help COMMAND" shows a command's options.\n`;
  if (program.place === 'console') return `Commands:\n${list}\n${more}`;
  const usage = 'Usage: weir [FILE]     opens the desktop app\n       weir COMMAND [OPTIONS]\n       weir --version\n';
  return `${usage}\nCommands:\n${list}\n${more}WEIR_HOME names the folder for history, checkpoints and topics.\n`;
}

async function runCommand(program: Program, spec: CommandSpec, words: string[], terminal: Terminal): Promise<number> {
  if (spec.shellOnly && program.place === 'console') {
    throw new InputError(
      `"${spec.name}" does not run in a console. Run "weir ${spec.name}" in your system's terminal.`,
    );
  }
  const title = prefixOf(program) + spec.name;
  let printed = '';
  const command = declared(spec)
    .name(title)
    .exitOverride()
    .showHelpAfterError(`"${title} --help" shows how to call it.`)
    .configureOutput({
      writeOut: (text) => (printed += text),
      writeErr: (text) => terminal.err(text),
      outputError: (text, write) => write(text.replace(/^error:/, `${title}:`)),
      getOutHelpWidth: () => (program.place === 'shell' && process.stdout.columns) || 100,
    });
  try {
    command.parse(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (printed) await terminal.out(printed);
    return error.exitCode === 0 ? 0 : 2;
  }
  const status = await spec.run(command.args, command.opts() as never, {
    terminal,
    home: (await program.services('home')).home,
    services: program.services,
    runLine: (line, other) => runLine({ ...program, place: 'console' }, line, other),
  });
  return status ?? 0;
}

async function dispatch(program: Program, words: string[], terminal: Terminal): Promise<number> {
  const [first, ...rest] = words;
  if (first === '--version' || first === '-V' || first === '-v') {
    await terminal.out(`${version()}\n`);
    return 0;
  }
  if (first === 'help' || first === '--help' || first === '-h') {
    if (rest[0] !== undefined && !/^(?:help$|-)/.test(rest[0])) return dispatch(program, [rest[0], '--help'], terminal);
    await terminal.out(await overview(program));
    return 0;
  }
  const spec = first === undefined ? undefined : await findCommand(program, commandName(first));
  if (spec) return runCommand(program, spec, rest, terminal);

  const opens = first === undefined || /\.json$/i.test(first) || existsSync(resolve(terminal.cwd, first));
  const open = opens && program.place === 'shell' && (await findCommand(program, DEFAULT_COMMAND));
  if (open) return runCommand(program, open, words, terminal);
  if (first === undefined) return dispatch(program, ['help'], terminal);

  const listing = `"${prefixOf(program)}help" lists the commands.`;
  if (first.startsWith('-')) throw new InputError(`The option ${first} needs a command before it. ${listing}`);
  const names = (await offeredCommands(program)).map(({ name }) => name);
  throw new InputError(
    `There is no command "${first}". ${englishOf(suggest(commandName(first), [...names, 'help'], listing))}`,
  );
}

async function statusOf(terminal: Terminal, work: () => Promise<number>): Promise<number> {
  try {
    return await work();
  } catch (error) {
    terminal.err(describeFailure(error));
    return error instanceof InputError ? 2 : 1;
  }
}

/** Runs a command given as words, and gives its exit status. A failure is written to the terminal, never thrown. */
export function runWords(program: Program, words: string[], terminal: Terminal): Promise<number> {
  return statusOf(terminal, () => dispatch(program, words, terminal));
}

/** The same for a line as it was typed or pasted. No system shell ever sees it. */
export function runLine(program: Program, line: string, terminal: Terminal): Promise<number> {
  return statusOf(terminal, async () =>
    line.trim() === '' ? 0 : dispatch(program, withoutPrefix(splitLine(line)), terminal),
  );
}
