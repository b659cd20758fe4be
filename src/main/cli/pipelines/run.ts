import { resolve } from 'node:path';
import type { Run } from '../../services/runs/runs.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { formatNodeError } from '../../shared/history/history.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { Consent, EditForecast } from '../../shared/pipeline/edits.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { parseCount } from '../options.ts';
import { whenAborted } from '../terminal/interrupts.ts';
import { counted } from '../wording.ts';
import { announceCluster, type ClusterFlags, clusterOf, declareCluster } from './cluster-options.ts';
import { loadAndReport } from './pipeline-files.ts';
import { runReporter } from './run-reporter.ts';

interface RunFlags extends Consent, ClusterFlags {
  batches?: number;
  untilIdle?: boolean;
  fresh?: boolean;
  skipFailed?: boolean;
  dryRun?: boolean;
  watch?: boolean;
}

function describeForecast({ owner, nodes }: EditForecast): string {
  const lines = nodes.map(({ node, text }) => `node "${node}" ${englishOf(text)}`);
  if (owner !== undefined) lines.unshift(`Its name belongs to ${owner}.`);
  return `${lines.join('\n') || 'It has not run before, so there is nothing to keep.'}\n`;
}

/** Applies each saved edit that needs no reset, until the run ends. An edit also retries a batch that failed. */
async function followEdits(file: string, master: string | undefined, run: Run, terminal: Terminal): Promise<void> {
  const { watchFile } = await import('../../services/pipelines/watch-file.ts');
  const watch = watchFile(resolve(terminal.cwd, file), async () => {
    const { plan } = loadAndReport(file, terminal, { master });
    try {
      if (!plan) return terminal.err('The edit was not applied.\n');
      await run.apply(plan);
      terminal.err('The edit was applied.\n');
      run.resume();
    } catch (error) {
      terminal.err(`${file}: ${messageOf(error)}\nThe edit was not applied.\n`);
    }
  });
  void run.ended.then(() => watch.close());
  await watch.ready;
}

export const run = defineCommand<RunFlags>({
  name: 'run',
  summary: 'Runs a pipeline, going on from its checkpoint.',
  declare(command) {
    declareCluster(command, "the file's")
      .argument('<file>', 'a .weir.json file')
      .option('--batches <n>', 'stop after this many batches', parseCount)
      .option('--until-idle', 'stop once every source has caught up and a batch was empty')
      .option('--fresh', 'forget the checkpoint and start over; the history stays')
      .option('--watch', 'apply edits as the file is saved, and wait for one when a batch fails')
      .option('--dry-run', 'say what an edited pipeline would keep and reset, and run nothing')
      .option('--reset <node>', "drop a node's position or state; may be repeated", (id, ids: string[] = []) => [
        ...ids,
        id,
      ])
      .option('--skip-failed', 'give up the batch that failed last time, and go on after it')
      .option('--take-over', 'use the history and checkpoint of another file with the same name');
  },
  async run([file], { master: named, conf, dryRun, watch, ...flags }, { terminal, services }) {
    const cluster = await clusterOf({ master: named, conf });
    const master = cluster ? undefined : named;
    const local = Object.entries({ '--watch': watch, '--reset': flags.reset, '--skip-failed': flags.skipFailed }).find(
      ([, on]) => on,
    );
    if (cluster && local)
      throw new InputError(`${local[0]} is for a run on this machine. Leave it out, or leave out --master.`);
    const { plan } = loadAndReport(file!, terminal, { master });
    if (!plan) return 2;
    if (cluster && !(await announceCluster(file!, plan, cluster, terminal))) return 2;
    if (dryRun && cluster) return 0;
    if (dryRun) {
      const { checkpoints } = await services('checkpoints');
      return void (await terminal.out(describeForecast(checkpoints.forecast(plan))));
    }
    const { runs } = await services('runs');

    const report = runReporter(terminal);
    const totals = { batches: 0, records: 0 };
    const options = {
      ...flags,
      cluster,
      takeOver: flags.takeOver || flags.fresh,
      onFailure: watch ? 'pause' : 'stop',
    } as const;
    const run = runs.launch(plan, options, (event) => {
      report(event);
      if (event.type !== 'batchEnded') return;
      const { status, inputSize, detail } = event.batch;
      if (status === 'COMPLETED')
        Object.assign(totals, { batches: totals.batches + 1, records: totals.records + inputSize });
      if (status === 'FAILED' && watch)
        terminal.err(`${file}: ${formatNodeError(detail!.failure!)}\nPaused until the file is saved.\n`);
    });
    void whenAborted(terminal.interrupted).then(() => {
      if (run.state.phase === 'stopped') return;
      terminal.err('Stopping once what was received is done. Press Ctrl-C again to stop at once.\n');
      void run.stop('graceful');
    });
    void whenAborted(terminal.killed).then(() => run.stop('now'));
    await run.started;
    if (watch) await followEdits(file!, master, run, terminal);
    terminal.err(
      `Running ${plan.name} every ${formatDuration(plan.interval)} on ${counted(run.state.cores, 'core')}.\n`,
    );

    const { failure } = await run.ended;
    if (failure) {
      terminal.err(`${file}: ${formatNodeError(failure)}\n`);
      terminal.err(
        `The checkpoint is as it was before this batch. The next run tries it again${cluster ? '' : ', unless told to --skip-failed'}.\n`,
      );
      return 1;
    }
    terminal.err(
      `Stopped after ${counted(totals.batches, 'batch', 'batches')} and ${counted(totals.records, 'record')}.\n`,
    );
    return 0;
  },
});
