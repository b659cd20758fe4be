import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { declared, findCommand, offeredCommands, type Program } from '../program.ts';
import { commandName, splitLine, withoutPrefix } from './split-line.ts';

const MAX_OFFERED = 200;

async function filesLike(word: string, cwd: string): Promise<string[]> {
  const folder = word.replace(/[^\\/]*$/, '');
  const showsHidden = word.startsWith('.', folder.length);
  const entries = await readdir(resolve(cwd, folder), { withFileTypes: true });
  return entries
    .filter((entry) => showsHidden || !entry.name.startsWith('.'))
    .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
}

async function candidates(program: Program, before: string[], word: string, cwd: string): Promise<string[]> {
  if (before.length === 0 || before[0] === 'help') {
    return [...(await offeredCommands(program)).map(({ name }) => name), 'help'];
  }
  const spec = await findCommand(program, commandName(before[0]!));
  if (!spec) return [];
  const command = declared(spec);
  const flags = [...command.options.flatMap(({ long, hidden }) => (long && !hidden ? [long] : [])), '--help'];
  if (word.startsWith('-')) return flags;

  const option = command.options.find(({ long, short, required }) => required && [long, short].includes(before.at(-1)));
  const offered = option?.argChoices ?? (await spec.complete?.(option?.long, program.services));
  if (offered) return offered;
  const takesFile = option ? /file|path|config/i.test(option.flags) : command.registeredArguments.length > 0;
  if (takesFile) return filesLike(word, cwd);
  return option ? [] : flags;
}

/** Whole words that could stand for the last word of `line`. Where that cannot be told, there are none. */
export async function complete(program: Program, line: string, cwd: string): Promise<string[]> {
  try {
    // The extra letter makes a word of the empty one after a space.
    const words = splitLine(`${line}x`);
    const word = words.pop()!.slice(0, -1);
    const all = await candidates(program, withoutPrefix(words), word, cwd);
    return all
      .filter((candidate) => candidate.startsWith(word))
      .sort()
      .slice(0, MAX_OFFERED)
      .map((candidate) => (/[\s']/.test(candidate) ? `"${candidate}"` : candidate));
  } catch {
    return [];
  }
}
