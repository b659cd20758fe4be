import { dirname } from 'node:path';
import type { BundledExample } from '../../services/pipelines/examples.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/pipeline-files.ts';
import type { CommandContext } from '../command.ts';
import { virtualTerminal } from '../terminal/virtual-terminal.ts';

/** Runs an example's `prepare` or `feed` commands in order. What they write is shown only if one fails. */
export async function prepareExample(
  example: BundledExample,
  runLine: CommandContext['runLine'],
  starting?: (line: string) => void,
  step: 'prepare' | 'feed' = 'prepare',
): Promise<void> {
  for (const line of example[step] ?? []) {
    starting?.(line);
    const said: string[] = [];
    const { terminal, input } = virtualTerminal(
      { write: (_stream, text) => void said.push(text) },
      { cwd: dirname(example.path), interactive: false },
    );
    input.end();
    if ((await runLine(line, terminal)) !== 0)
      throw new WeirError(messages.commandFailed({ command: line, output: said.join('').trim() }));
  }
}
