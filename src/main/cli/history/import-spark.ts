import { importSparkJob } from '../../services/history/spark-import.ts';
import { type ImportProgress, noteText, ORIGIN_TEXT, type SparkRun } from '../../shared/history/spark.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { CommandContext, Terminal } from '../command.ts';
import { counted } from '../wording.ts';

const BAR_WIDTH = 30;
const MIB = 2 ** 20;
/** Where the bar cannot be redrawn, it takes a line for each tenth of a log of this size or more. */
const LONG_LOG = 16 * MIB;

function bar(read: number, size: number): string {
  const filled = '#'.repeat(Math.floor((read / size) * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  return `[${filled}] ${Math.floor((read / size) * 100)}% of ${(size / MIB).toFixed(1)} MiB`;
}

function progressReporter(terminal: Terminal): (progress: ImportProgress) => void {
  let tenths = -1;
  let following = false;
  return (progress) => {
    if ('following' in progress) {
      const { name, batches } = progress.following;
      if (!following) terminal.err(`Recording "${name}" until it ends. Ctrl-C stops, and keeps what is recorded.\n`);
      following = true;
      terminal.status?.(counted(batches, 'batch', 'batches'));
      return;
    }
    const { read, size } = progress;
    const reached = Math.floor((read / size) * 10);
    if (terminal.status) terminal.status(bar(read, size));
    else if (size >= LONG_LOG && reached > tenths) terminal.err(`${bar(read, size)}\n`);
    tenths = reached;
  };
}

function remarksOn({ origin, notes, failure }: SparkRun): string[] {
  const failed = failure === undefined ? [] : [`The query failed: ${failure.split('\n')[0]}`];
  return [ORIGIN_TEXT[origin], ...notes.map(noteText), ...failed].map(englishOf);
}

/** The part of `weir import` for event logs and the addresses of Spark UIs. */
export async function importSpark(
  source: string,
  { terminal, home }: Pick<CommandContext, 'terminal' | 'home'>,
): Promise<number> {
  const request = { source, cwd: terminal.cwd, progress: progressReporter(terminal), signal: terminal.interrupted };
  const { histories, skipped } = await importSparkJob(home, request).finally(() => terminal.status?.(''));
  for (const history of histories) {
    await terminal.out(
      `${history.name}: ${counted(history.batches, 'batch', 'batches')}, ${history.added.toLocaleString('en')} new\n`,
    );
    for (const remark of new Set(Object.values(history.runs).flatMap(remarksOn))) terminal.err(`  ${remark}\n`);
  }
  for (const reason of skipped) terminal.err(`Skipped: ${englishOf(reason)}\n`);
  if (histories.length === 0) terminal.err('Stopped before the first batch.\n');
  return 0;
}
