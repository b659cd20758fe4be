import { InvalidArgumentError } from 'commander';
import { formatDuration } from '../../shared/duration.ts';
import { formatNodeError } from '../../shared/history.ts';
import { defineCommand } from '../command.ts';
import { whenAborted } from '../interrupts.ts';
import { loadAndReport } from '../pipeline-files.ts';
import { runNarrator } from '../run-narrator.ts';
import { counted } from '../wording.ts';

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('Use a whole number from 1 up.');
  return Number(text);
}

export const run = defineCommand<{ batches?: number; untilIdle?: boolean; fresh?: boolean; master?: string }>({
  name: 'run',
  summary: 'Runs a pipeline, going on from its checkpoint.',
  declare(command) {
    command
      .argument('<file>', 'a .weir.json file')
      .option('--batches <n>', 'stop after this many batches', parseCount)
      .option('--until-idle', 'stop once every source has caught up and a batch was empty')
      .option('--fresh', 'forget the checkpoint and start over; the history stays')
      .option('--master <master>', "local, local[n] or local[*], in place of the file's");
  },
  async run([file], { master, ...options }, { terminal, services }) {
    const { plan } = loadAndReport(file!, terminal, { master });
    if (!plan) return 2;

    const narrate = runNarrator(terminal);
    const totals = { batches: 0, records: 0 };
    const run = services.runs.launch(plan, { ...options, onFailure: 'stop' }, (event) => {
      narrate(event);
      if (event.type !== 'batchEnded' || event.batch.status === 'FAILED') return;
      totals.batches++;
      totals.records += event.batch.inputSize;
    });
    void whenAborted(terminal.interrupted).then(() => {
      if (run.state.phase === 'stopped') return;
      terminal.err('Stopping once what was received is done. Press Ctrl-C again to stop at once.\n');
      void run.stop('graceful');
    });
    void whenAborted(terminal.killed).then(() => run.stop('now'));
    await run.started;
    terminal.err(`Running ${plan.name} every ${formatDuration(plan.interval)} on ${counted(plan.cores, 'core')}.\n`);

    const { failure } = await run.ended;
    if (failure) {
      terminal.err(`${file}: ${formatNodeError(failure)}\n`);
      terminal.err('The checkpoint is as it was before this batch, and the next run starts with it.\n');
      return 1;
    }
    terminal.err(
      `Stopped after ${counted(totals.batches, 'batch', 'batches')} and ${counted(totals.records, 'record')}.\n`,
    );
    return 0;
  },
});
