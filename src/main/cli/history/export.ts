import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { exportArchive } from '../../services/history/archive/export-archive.ts';
import { isArchive } from '../../services/history/archive/magic.ts';
import { InputError } from '../../shared/errors.ts';
import { defineCommand } from '../command.ts';
import { byteSize, counted } from '../wording.ts';
import { completePipelines } from './pipeline-names.ts';

export const exportHistory = defineCommand<{ records: boolean; force?: boolean }>({
  name: 'export',
  summary: 'Writes a history as one file, which "weir import" reads on any machine.',
  declare(command) {
    command
      .argument('<name>', "a pipeline's name")
      .argument('<file>', 'the file to write, such as clicks.weir-history')
      .option('--no-records', 'leave out records, state and messages, and keep timings and counts')
      .option('--force', 'write over a file that is not an earlier export');
  },
  async run([name, file], { records, force }, { terminal, home, services }) {
    const path = resolve(terminal.cwd, file!);
    (await services('history')).history.existingRuns(name!);
    if (!force && existsSync(path) && !isArchive(path))
      throw new InputError(`${file} exists, and is not an exported history. Name another file, or add --force.`);
    const { batches, withoutInput, bytes } = await exportArchive(home, name!, path, {
      records,
      signal: terminal.interrupted,
    });
    terminal.err(
      `Wrote ${counted(batches, 'batch', 'batches')} ${records ? 'with' : 'without'} records to ${file}: ${byteSize(bytes)}.\n`,
    );
    if (withoutInput > 0)
      terminal.err(
        `The input of ${counted(withoutInput, 'batch', 'batches')} was over "keepInputMiB", and is not in it.\n`,
      );
    return 0;
  },
  complete: completePipelines,
});
