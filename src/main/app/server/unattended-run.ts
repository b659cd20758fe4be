import type { Terminal } from '../../cli/command.ts';
import { InputError } from '../../shared/errors.ts';
import { formatNodeError } from '../../shared/history/history.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { formatProblem } from '../../shared/pipeline/pipeline.ts';
import { showControls } from '../../shared/text/safe-text.ts';
import { ask, type Router } from '../backend/router.ts';

/**
 * Runs a file as the Run button would. Naming it with --run counts as trusting it. Warnings and failures go to the
 * terminal.
 */
export async function runUnattended(router: Pick<Router, 'link'>, file: string, terminal: Terminal): Promise<string> {
  let lastReported: string | undefined;
  const say = (text: string): void => terminal.err(`${showControls(text.trimEnd())}\n`);
  const link = router.link((event) => {
    if (event.name === 'run.output') {
      for (const { level, text } of event.data.items)
        if (level === 'warning' || level === 'error') say(`${level}: ${englishOf(text)}`);
    } else if (event.name === 'run.changed') {
      const { name, phase, failure } = event.data;
      // Not a message: only a terminal shows this text.
      const reason =
        failure && `"${name}" has ${phase === 'paused' ? 'paused' : 'stopped'}: ${formatNodeError(failure)}`;
      if (reason && reason !== lastReported && phase !== 'stopping') say(reason);
      lastReported = reason;
    }
  });
  const { path, problems } = await ask(link, 'pipelines.open', { path: file });
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new InputError(errors.map((problem) => formatProblem(file, problem)).join('\n'));
  await ask(link, 'pipelines.trust', { path });
  return (await ask(link, 'runs.start', { path })).name;
}
