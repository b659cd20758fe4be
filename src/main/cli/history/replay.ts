import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Plan } from '../../contracts/plan.ts';
import { isArchive } from '../../services/history/archive/magic.ts';
import type { ReplayOptions } from '../../services/history/replays.ts';
import { InputError } from '../../shared/errors.ts';
import type { BatchRange } from '../../shared/history/replay.ts';
import { inEnglish } from '../../shared/messages/message.ts';
import { describeNotice } from '../../shared/runs/run.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { parseCount } from '../options.ts';
import { loadAndReport } from '../pipelines/pipeline-files.ts';
import { counted } from '../wording.ts';
import { describeReplay } from './replay-report.ts';

interface ReplayFlags extends BatchRange {
  history?: string;
  json?: boolean;
  trust?: boolean;
  send?: boolean;
  asTest?: number;
}

/** Options that write the real outputs' prints, logs and notices to the terminal. */
function withTerminalOutput(terminal: Terminal): ReplayOptions {
  return {
    signal: terminal.interrupted,
    happened(event) {
      if (event.type === 'printed') void terminal.out(event.text);
      else if (event.type === 'logged') terminal.err(event.text);
      else if (event.type === 'noticed') terminal.err(describeNotice(event));
    },
  };
}

function requirePlan(plan: Plan | undefined, flag: string): Plan {
  if (plan) return plan;
  throw new InputError(`${flag} needs a pipeline file. "weir history NAME --pipeline" writes out the recorded one.`);
}

export const replay = defineCommand<ReplayFlags>({
  name: 'replay',
  summary: 'Runs recorded batches through a pipeline file with outputs muted, and shows what differs.',
  declare(command) {
    command
      .argument('<file>', "a .weir.json file; or a history's name, to check the versions that ran against themselves")
      .option('--from <id>', 'the first batch; by default the oldest that is kept', parseCount)
      .option('--to <id>', 'the last batch', parseCount)
      .option('--history <name>', "replay this history, and not the one of the file's name")
      .option('--json', 'the whole report')
      .option('--trust', 'let the code that came with an imported history run')
      .option('--as-test <id>', 'write one batch as a test for the file\'s "tests"', parseCount)
      .option('--send', "send the results to the file's real outputs, in place of comparing them");
  },
  async run([file], { from, to, history, json, trust, send, asTest }, { terminal, services }) {
    const { history: histories, replays } = await services('history', 'replays');
    if (from !== undefined && to !== undefined && from > to) throw new InputError('--from is after --to. Swap them.');
    if (send && asTest !== undefined) throw new InputError('Use --send or --as-test, and not both.');
    const path = resolve(terminal.cwd, file!);
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile() && !isArchive(path);
    const isName = !isFile && histories.runs(file!).length > 0;
    if (!isName && isArchive(path))
      throw new InputError(`${file} is an exported history. Add it with "weir import", and replay it by its name.`);
    const plan = isName ? undefined : loadAndReport(file!, terminal, { offline: !send }, 'errors').plan;
    if (!isName && !plan) return 2;
    const name = history ?? plan?.name ?? file!;
    const quiet = { signal: terminal.interrupted };
    if (trust) replays.trust(name);

    if (asTest !== undefined) {
      await terminal.out(
        `${JSON.stringify(await replays.asTest(name, requirePlan(plan, '--as-test'), asTest, quiet))}\n`,
      );
      return 0;
    }
    if (send) {
      const sent = await replays.send(name, requirePlan(plan, '--send'), { from, to }, withTerminalOutput(terminal));
      terminal.err(`Sent ${counted(sent, 'batch', 'batches')} to the outputs.\n`);
      return 0;
    }
    const progress = (done: number, total: number): void =>
      terminal.status?.(`${done.toLocaleString('en')} of ${counted(total, 'batch', 'batches')}`);
    const report = await replays
      .compare(name, plan, { from, to }, { ...quiet, progress })
      .finally(() => terminal.status?.(''));
    terminal.err(
      [...inEnglish(report.notes), ...inEnglish(report.warnings).map((text) => `warning: ${text}`)]
        .map((line) => `${line}\n`)
        .join(''),
    );
    await terminal.out(json ? `${JSON.stringify(inEnglish(report), null, 2)}\n` : describeReplay(report));
    return report.differing > 0 || report.missing.length > 0 ? 1 : 0;
  },
});

export const refill = defineCommand<object>({
  name: 'refill',
  summary: "Refills a stopped pipeline's edited windows from its history.",
  declare(command) {
    command
      .argument('<file>', 'the edited .weir.json file')
      .argument('[windows...]', 'node ids; by default the windows that the edit touches');
  },
  async run([file, ...named], _flags, { terminal, services }) {
    const { history: histories, replays } = await services('history', 'replays');
    const { plan } = loadAndReport(file!, terminal, { offline: true }, 'errors');
    if (!plan) return 2;
    histories.existingRuns(plan.name);
    const windows = named.length > 0 ? named : replays.changedWindows(plan);
    if (windows.length === 0)
      throw new InputError(`${file} changes no window since the last run. Name the windows to refill after the file.`);
    const batches = await replays.refill(plan, windows, { signal: terminal.interrupted });
    const ids = windows.map((id) => `"${id}"`).join(', ');
    terminal.err(`Refilled ${ids} from ${counted(batches, 'batch', 'batches')}. The next run goes on from that.\n`);
    return 0;
  },
});
