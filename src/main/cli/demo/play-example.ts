import { rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type BundledExample, installExample } from '../../services/pipelines/examples.ts';
import { loadPipeline } from '../../services/pipelines/pipeline-file.ts';
import { InputError, WeirError } from '../../shared/errors.ts';
import { type BatchSummary, formatNodeError } from '../../shared/history/history.ts';
import { formatProblem } from '../../shared/pipeline/pipeline.ts';
import type { RunState } from '../../shared/runs/run.ts';
import type { CommandContext } from '../command.ts';
import { runReporter } from '../pipelines/run-reporter.ts';
import { whenAborted } from '../terminal/interrupts.ts';
import { counted } from '../wording.ts';
import { startConsole } from './demo-console.ts';
import { stillMissing, stopCondition } from './ending.ts';
import { prepareExample } from './prepare-example.ts';

const TIMEOUT_MS = 60_000;

/**
 * Runs an example as a user would: prepares it, starts its consoles and then its pipeline, and types its lines. It ends
 * when every awaited text has come, and fails if one has not after `timeout` milliseconds.
 */
export async function playExample(
  example: BundledExample,
  context: CommandContext,
  timeout = TIMEOUT_MS,
): Promise<void> {
  const { terminal } = context;
  const { runs } = await context.services('runs');
  const file = basename(example.path);
  const showCommand = (line: string): void => terminal.err(`$ ${line}\n`);
  installExample(example);
  const { plan, document, problems } = loadPipeline(example.path);
  if (!plan || !document) throw new InputError(problems.map((problem) => formatProblem(file, problem)).join('\n'));

  terminal.err(`${example.title}\n\n`);
  for (const name of example.writes ?? []) rmSync(join(dirname(example.path), name), { force: true });
  await prepareExample(example, context.runLine, showCommand);

  let wake = (): void => {};
  let last: RunState | undefined;
  const batches: BatchSummary[] = [];
  const consoles = (example.consoles ?? []).map((spec) =>
    startConsole(spec, dirname(example.path), context, () => wake()),
  );
  void whenAborted(terminal.interrupted).then(() => wake());

  /** Waits until nothing is `missing`, the run has ended, or Ctrl-C. */
  async function until(missing: () => string | undefined, limit: number | undefined): Promise<void> {
    let late = false;
    const giveUp = (): void => {
      late = true;
      wake();
    };
    const timer = limit === undefined ? undefined : setTimeout(giveUp, limit);
    try {
      while (!terminal.interrupted.aborted) {
        const failure = last?.failure ? formatNodeError(last.failure) : consoles.find((each) => each.failure)?.failure;
        if (failure) throw new WeirError(`The demo failed: ${failure}`);
        const what = missing();
        if (what === undefined) return;
        if (late || last) throw new WeirError(`The demo failed: ${what}. See the lines above.`);
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }

  function unready(): string | undefined {
    const slow = consoles.find(({ ready }) => !ready);
    return slow && `"${slow.spec.command}" never became ready`;
  }

  try {
    await until(unready, timeout);
    if (terminal.interrupted.aborted) return;
    // Topics keep earlier demos' messages, so a Kafka pipeline goes on from its offsets. Any other would have
    // nothing left to read, or would add to old counts.
    const fresh = !document.nodes.some(({ type }) => type === 'kafka');
    const ending = stopCondition(example);
    const report = runReporter(terminal, { everyBatch: true });
    terminal.err(`$ run ${file}${fresh ? ' --fresh' : ''}\n`);
    const run = runs.launch(plan, { fresh, onFailure: 'stop', ...ending }, (event) => {
      if (event.type === 'batchEnded') batches.push(event.batch);
      report(event);
      wake();
    });
    void whenAborted(terminal.interrupted).then(() => run.stop('graceful'));
    void whenAborted(terminal.killed).then(() => run.stop('now'));
    void run.ended.then((state) => {
      last = state;
      wake();
    });
    try {
      await run.started;
      if (!terminal.interrupted.aborted) {
        for (const each of consoles) each.type();
        await prepareExample(example, context.runLine, showCommand, 'feed');
      }
      if (ending) await until(() => (last ? undefined : 'the run has not ended'), undefined);
      else
        await until(() => stillMissing(example, consoles, batches), timeout + (example.batches ?? 0) * plan.interval);
    } finally {
      await run.stop('graceful');
    }
  } finally {
    await Promise.all(consoles.map((each) => each.stop()));
  }
  terminal.err(
    `\n${counted(batches.length, 'batch', 'batches')} ran. See them with "weir history ${document.name}".\n`,
  );
}
