import { pipelineSchema } from '../../services/pipelines/pipeline-schema.ts';
import { defineCommand } from '../command.ts';

export const schema = defineCommand({
  name: 'schema',
  summary: 'Prints the JSON Schema of pipeline files, for an editor.',
  declare() {},
  async run(_operands, _options, { terminal }) {
    await terminal.out(pipelineSchema());
    return 0;
  },
});
