import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseLines } from 'dot-properties';
import { decodeText } from '../../../formats/lines/unicode.ts';
import { codeOf, InputError, messageOf } from '../../../shared/errors.ts';
import { closest } from '../../../shared/text/suggest.ts';
import type { Terminal } from '../../command.ts';

export const LARGEST_INT = 2 ** 31 - 1;

export type Pairs = [name: string, value: string][];

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const number = /^[+-]?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (number >= least && number <= most) return number;
    const range = least <= Number.MIN_SAFE_INTEGER ? '' : ` from ${least}${most > LARGEST_INT ? ' on' : ` to ${most}`}`;
    throw new InvalidArgumentError(`Use a whole number${range}.`);
  };
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pair(text: string, earlier: Pairs = []): Pairs {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

/** Declares an older spelling, which help leaves out. `flags` are as for `option`, and `present` is already declared. */
export function addAlias(command: Command, flags: string, present: string): void {
  const target = command.options.find(({ long }) => long === present)!;
  const name = target.attributeName();
  const forward = (text: string): string => {
    command.setOptionValueWithSource(name, target.parseArg?.(text, command.getOptionValue(name)) ?? text, 'cli');
    return text;
  };
  command.addOption(new Option(flags).hideHelp().argParser(forward));
}

/** Declares options that tune Kafka's own client and change nothing in what Weir's does. */
export function ignore(command: Command, flags: string[]): void {
  for (const each of flags) command.addOption(new Option(each).hideHelp());
}

export function readText(path: string, flag: string, cwd: string): string {
  try {
    return decodeText(readFileSync(resolve(cwd, path)));
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`${flag} ${path}: ${messageOf(error)} Save it as UTF-8.`);
    throw new InputError(`${flag} ${path} cannot be read (${codeOf(error)}). Correct the path.`);
  }
}

/** The one of `choices` that is among the options, by its flag. */
export function oneOf<Flag extends string>(choices: Record<Flag, unknown>, what: string): Flag {
  const flags = Object.keys(choices) as Flag[];
  const [first, second] = flags.filter((flag) => choices[flag] !== undefined);
  if (first === undefined) throw new InputError(`Choose ${what}: ${flags.join(', ')}.`);
  if (second !== undefined) throw new InputError(`${first} and ${second} do not go together. Choose one.`);
  return first;
}

/** Kafka's `name=value` settings, from a file and then from flags. It remembers which of them were asked for. */
export class Properties {
  readonly #values: Map<string, string>;
  readonly #asked = new Set<string>();

  constructor(file: { path: string | undefined; flag: string; cwd: string }, pairs: Pairs = []) {
    const lines = file.path === undefined ? [] : parseLines(readText(file.path, file.flag, file.cwd));
    this.#values = new Map([...(lines.filter((line) => Array.isArray(line)) as Pairs), ...pairs]);
  }

  text(name: string): string | undefined {
    this.#asked.add(name);
    return this.#values.get(name);
  }

  /** The value is matched in either case, and given as `choices` spells it. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name)?.trim();
    const found = choices.find((choice) => choice.toLowerCase() === value?.toLowerCase());
    if (value === undefined || found !== undefined) return found;
    throw new InputError(`The property ${name} is "${value}". Use one of: ${choices.join(', ')}.`);
  }

  flag(name: string, otherwise = false): boolean {
    return (this.choice(name, ['true', 'false']) ?? String(otherwise)) === 'true';
  }

  /** Prints the properties that were never read. Kafka's own tools ignore a misspelt name silently. */
  noteUnused(terminal: Terminal): void {
    const unused = [...this.#values.keys()].filter((name) => !this.#asked.has(name));
    const described = unused.map((name) => {
      const near = closest(name, [...this.#asked]);
      return near === undefined ? name : `${name} (did you mean ${near}?)`;
    });
    if (unused.length > 0) terminal.err(`Note: these properties have no effect here: ${described.join(', ')}.\n`);
  }
}
