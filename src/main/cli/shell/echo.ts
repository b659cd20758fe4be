import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { Option } from 'commander';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { defineCommand } from '../command.ts';

export const echo = defineCommand<{ to?: string; append?: string }>({
  name: 'echo',
  summary: 'Writes a line to a file, to feed a watched folder: echo TEXT > FILE, or >> to append.',
  declare(command) {
    command
      .argument('[text...]', 'the words of the line')
      .addOption(new Option('--to <file>', 'the same as > FILE').conflicts('append'))
      .option('--append <file>', 'the same as >> FILE')
      .allowUnknownOption();
  },
  async run(words, { to, append }, { terminal }) {
    const line = `${words.join(' ')}\n`;
    const file = to ?? append;
    if (file === undefined) {
      await terminal.out(line);
      return 0;
    }
    const path = resolve(terminal.cwd, file);
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, line, { flag: to === undefined ? 'a' : 'w' });
    } catch (error) {
      throw new WeirError(`Cannot write ${file}: ${messageOf(error)}. Name a file in a folder that you may write to.`);
    }
    return 0;
  },
});
