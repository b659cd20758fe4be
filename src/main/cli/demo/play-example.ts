import { basename, dirname } from 'node:path';
import type { BundledExample } from '../../services/examples.ts';
import { loadPipeline } from '../../services/pipeline-file.ts';
import { InputError, WeirError } from '../../shared/errors.ts';
import { type BatchSummary, formatNodeError } from '../../shared/history.ts';
import { formatProblem } from '../../shared/pipeline.ts';
import type { RunEvent, RunState } from '../../shared/run.ts';
import type { CommandContext, Terminal } from '../command.ts';
import { whenAborted } from '../interrupts.ts';
import { prepareExample } from '../prepare-example.ts';
import { startConsole } from './demo-console.ts';

const PATIENCE_MS = 60_000;

function counted(count: number, one: string, many: string): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

function narrate(event: RunEvent, terminal: Terminal): void {
  if (event.type === 'printed') void terminal.out(event.text);
  else if (event.type === 'logged' || event.type === 'noticed') terminal.err(`${event.text.trimEnd()}\n`);
  else if (event.type === 'batchEnded') {
    const { batchId, inputSize, processingTime, status } = event.batch;
    const outcome =
      status === 'FAILED' ? 'failed' : `${counted(inputSize, 'record', 'records')} in ${processingTime} ms`;
    terminal.err(`batch ${new Date(batchId).toTimeString().slice(0, 8)}: ${outcome}\n`);
  }
}

/**
 * Works an example as a person would: prepares it, starts its consoles and then its pipeline, and types its lines.
 * It ends when every awaited text has come, and fails if one has not after `patience` milliseconds.
 */
export async function playExample(
  example: BundledExample,
  context: CommandContext,
  patience = PATIENCE_MS,
): Promise<void> {
  const { terminal, services } = context;
  const file = basename(example.path);
  const { plan, document, problems } = loadPipeline(example.path);
  if (!plan || !document) throw new InputError(problems.map((problem) => formatProblem(file, problem)).join('\n'));

  terminal.err(`${example.title}\n\n`);
  await prepareExample(example, context.runLine, (line) => terminal.err(`$ ${line}\n`));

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
        if (late || last)
          throw new WeirError(`The demo failed: ${what}. "weir history ${document!.name}" lists its batches.`);
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      clearTimeout(timer);
    }
  }

  const awaits = consoles.some(({ spec }) => spec.await !== undefined);
  const types = consoles.some(({ spec }) => spec.type !== undefined);
  // The run ends itself unless the end depends on a console. It could be idle before a typed line has reached it.
  const endsItself = !awaits && (example.batches !== undefined || !types);

  function unready(): string | undefined {
    const slow = consoles.find(({ ready }) => !ready);
    return slow && `"${slow.spec.command}" never became ready`;
  }

  function unfinished(): string | undefined {
    if (endsItself) return last ? undefined : 'the run has not ended';
    const waiting = consoles.find(({ satisfied }) => !satisfied);
    if (waiting) return `"${waiting.spec.await}" never came to ${waiting.spec.title}`;
    if (awaits) return batches.length >= (example.batches ?? 0) ? undefined : 'too few batches ran';
    const drained = batches.some(({ inputSize }) => inputSize > 0) && batches.at(-1)?.inputSize === 0;
    return drained ? undefined : 'the typed lines never reached the pipeline';
  }

  try {
    await until(unready, patience);
    if (terminal.interrupted.aborted) return;
    // Topics keep earlier demos' messages, so a Kafka pipeline goes on from its offsets. Any other would have
    // nothing left to read, or would add to old counts.
    const fresh = !document.nodes.some(({ type }) => type === 'kafka');
    const ending = example.batches === undefined ? { untilIdle: true } : { batches: example.batches };
    terminal.err(`$ run ${file}${fresh ? ' --fresh' : ''}\n`);
    const run = await services.runs.start(plan, { fresh, onFailure: 'stop', ...(endsItself && ending) }, (event) => {
      if (event.type === 'batchEnded') batches.push(event.batch);
      narrate(event, terminal);
      wake();
    });
    void whenAborted(terminal.killed).then(() => run.stop('now'));
    void run.ended.then((state) => {
      last = state;
      wake();
    });
    try {
      for (const each of consoles) each.type();
      await until(unfinished, endsItself ? undefined : patience + (example.batches ?? 0) * run.state.interval);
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
