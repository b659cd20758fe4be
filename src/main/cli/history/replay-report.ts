import { formatNodeError } from '../../shared/history/history.ts';
import {
  type BatchComparison,
  type Changes,
  type DifferenceRow,
  differences,
  type ReplayReport,
  type StreamComparison,
} from '../../shared/history/replay.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { counted, dateAndTime } from '../wording.ts';

const SHOWN_BATCHES = 10;
const SHOWN_ROWS = 5;
const SHOWN_HOLES = 20;
const SIGNS = { added: '+', removed: '-', changed: '~', same: ' ' };

function describeChanges({ changed, added, removed }: Changes): string {
  const parts = Object.entries({ changed, added, removed }).map(
    ([kind, count]) => `${count.toLocaleString('en')} ${kind}`,
  );
  return parts.join(', ');
}

function describeRow({ change, key, recorded, edited, times }: DifferenceRow): string {
  const records = [recorded, edited].flatMap((text) =>
    text === undefined ? [] : key === undefined ? text : `(${key},${text})`,
  );
  return `    ${SIGNS[change]} ${records.join(' -> ').replaceAll('\n', '\\n')}${times > 1 ? `  x${times}` : ''}`;
}

function describeStream(stream: StreamComparison): string[] {
  const rows = stream.rows.filter(({ change }) => change !== 'same').slice(0, SHOWN_ROWS);
  const hidden = differences(stream) - rows.reduce((total, { times }) => total + times, 0);
  return [
    `  ${stream.stream}: ${describeChanges(stream)}`,
    ...rows.map(describeRow),
    ...(hidden > 0 ? [`    and ${hidden.toLocaleString('en')} more`] : []),
  ];
}

function describeStep({ batchId, streams, recordedFailure, editedFailure }: BatchComparison): string[] {
  const heading = `batch ${batchId} (${dateAndTime(batchId)})`;
  if (editedFailure) return [heading, `  now fails: ${formatNodeError(editedFailure)}`];
  return [
    heading,
    ...(recordedFailure ? [`  no longer fails at ${formatNodeError(recordedFailure)}`] : []),
    ...streams.filter((stream) => differences(stream) > 0).flatMap(describeStream),
  ];
}

/** The first batches that differ, each node's totals, what is missing, and a last line that sums it up. */
export function describeReplay({ batches, differing, steps, totals, missing }: ReplayReport): string {
  const lines = steps
    .filter(({ differs }) => differs)
    .slice(0, SHOWN_BATCHES)
    .flatMap(describeStep);
  if (differing > SHOWN_BATCHES) lines.push(`and ${counted(differing - SHOWN_BATCHES, 'more batch', 'more batches')}`);
  const changed = totals.filter((total) => differences(total) > 0);
  if (differing > 1 && changed.length > 0)
    lines.push('in all', ...changed.map((total) => `  ${total.stream}: ${describeChanges(total)}`));
  for (const { from, to, count, reason } of missing.slice(0, SHOWN_HOLES)) {
    lines.push(
      `${count === 1 ? `batch ${from}` : `${counted(count, 'batch', 'batches')}, ${from} to ${to},`} cannot be replayed: ${englishOf(reason)}`,
    );
  }
  if (missing.length > SHOWN_HOLES) lines.push('and more, which --json lists');
  const lost = missing.reduce((total, { count }) => total + count, 0);
  const verdict = differing > 0 ? counted(differing, 'differs', 'differ') : 'no difference';
  const summary = `${counted(batches, 'batch', 'batches')} replayed${batches > 0 ? `, ${verdict}` : ''}`;
  return `${[...lines, `${summary}${lost > 0 ? `; ${lost.toLocaleString('en')} could not be` : ''}`].join('\n')}\n`;
}
