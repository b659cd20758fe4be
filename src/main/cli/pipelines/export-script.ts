import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scriptOf } from '../../api/export/script.ts';
import { saveText } from '../../services/pipelines/save-text.ts';
import { InputError } from '../../shared/errors.ts';
import { fileStem } from '../../shared/text/file-names.ts';
import { defineCommand } from '../command.ts';
import { loadAndReport } from './pipeline-files.ts';

export const exportScript = defineCommand<{ force?: boolean }>({
  name: 'export-script',
  summary: 'Writes a pipeline file as a TypeScript script for the library, with its tests.',
  declare(command) {
    command
      .argument('<file>', 'a .weir.json file')
      .argument('[script]', 'the .mts file to write; without it, the script is printed')
      .option('--force', 'replace the script if it exists');
  },
  async run([file, script], { force }, { terminal }) {
    const { plan } = loadAndReport(file!, terminal, { offline: true }, 'errors');
    if (!plan) return 2;
    if (script === undefined) {
      await terminal.out(scriptOf(plan, join(plan.baseDir, `${fileStem(plan.name)}.mts`)));
      return 0;
    }
    const target = resolve(terminal.cwd, script);
    if (existsSync(target) && !force) throw new InputError(`${script} exists. Add --force to replace it.`);
    await saveText(target, scriptOf(plan, target));
    terminal.err(`Wrote ${script}.\n`);
    return 0;
  },
});
