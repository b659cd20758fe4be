import { resolve } from 'node:path';
import { isMeantAsArchive } from '../../services/history/archive/magic.ts';
import { InputError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { defineCommand } from '../command.ts';
import { counted } from '../wording.ts';

export const importHistory = defineCommand<{ as?: string }>({
  name: 'import',
  summary: "Adds an exported history, or a Spark job's batches from its event log or its UI.",
  declare(command) {
    command
      .argument(
        '<source>',
        'a file from "weir export", a Spark event log or a folder of them, or a Spark UI\'s address',
      )
      .option('--as <name>', 'the name for an exported history, in place of its own');
  },
  async run([source], { as: name }, context) {
    const { terminal, home } = context;
    const path = resolve(terminal.cwd, source!);
    if (!isMeantAsArchive(path)) {
      if (name !== undefined) throw new InputError(`--as is for a file from "weir export", and ${source} is not one.`);
      return (await import('./import-spark.ts')).importSpark(source!, context);
    }
    const { importArchive } = await import('../../services/history/archive/import-archive.ts');
    const imported = await importArchive(home, path, { name, signal: terminal.interrupted });
    await terminal.out(`${imported.name}: ${counted(imported.batches, 'batch', 'batches')}\n`);
    for (const note of imported.notes) terminal.err(`${englishOf(note)}\n`);
    return 0;
  },
});
