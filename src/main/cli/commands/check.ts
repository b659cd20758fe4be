import { defineCommand } from '../command.ts';
import { expandWildcards, loadAndReport } from '../pipeline-files.ts';
import { counted } from '../wording.ts';

export const check = defineCommand({
  name: 'check',
  summary: 'Lists every problem in pipeline files, without running their code.',
  declare(command) {
    command.argument('<files...>', '.weir.json files');
  },
  async run(files, _options, { terminal }) {
    let status = 0;
    for (const file of expandWildcards(files, terminal.cwd)) {
      const { document, problems } = loadAndReport(file, terminal, { offline: true });
      if (!document || problems.some(({ severity }) => severity === 'error')) status = 2;
      else await terminal.out(`${file}: ok, ${document.name} has ${counted(document.nodes.length, 'node')}\n`);
    }
    return status;
  },
});
