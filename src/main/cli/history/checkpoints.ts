import { InputError } from '../../shared/errors.ts';
import { englishOf, inEnglish } from '../../shared/messages/message.ts';
import { defineCommand } from '../command.ts';
import { parseCount } from '../options.ts';
import { counted, dateAndTime } from '../wording.ts';
import { completePipelines } from './pipeline-names.ts';

export const checkpoints = defineCommand<{ limit: number; json?: boolean }>({
  name: 'checkpoints',
  summary: 'Lists the points that a pipeline can be rolled back to, oldest first.',
  declare(command) {
    command
      .argument('<name>', "a pipeline's name")
      .option('--limit <n>', 'how many of the newest to list', parseCount, 20)
      .option('--json', 'an array of { batchId, runId, inputSize }');
  },
  async run([name], { limit, json }, { terminal, services }) {
    const points = (await services('checkpoints')).checkpoints.list(name!, { limit });
    if (points.length === 0)
      throw new InputError(`"${name}" has no checkpoints. "weir history" lists the pipelines that have run.`);
    const lines = points.map(
      ({ batchId, runId, inputSize }) =>
        `${batchId}  before the batch of ${dateAndTime(batchId)} in run ${runId}, with ${counted(inputSize, 'record')}\n`,
    );
    await terminal.out(json ? `${JSON.stringify(inEnglish(points), null, 2)}\n` : lines.join(''));
    return 0;
  },
  complete: completePipelines,
});

export const rollback = defineCommand<{ to: number }>({
  name: 'rollback',
  summary: "Takes a stopped pipeline's positions and state back to just before a batch.",
  declare(command) {
    command
      .argument('<name>', "a pipeline's name")
      .requiredOption('--to <batch>', 'a batch id from "weir checkpoints"', parseCount);
  },
  async run([name], { to }, { terminal, services }) {
    const notes = (await services('checkpoints')).checkpoints.rollBack(name!, to);
    terminal.err(
      `${[`"${name}" will go on from just before the batch of ${dateAndTime(to)}.`, ...notes.map(englishOf)].join('\n')}\n`,
    );
    return 0;
  },
  complete: checkpoints.complete,
});
