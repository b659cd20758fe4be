import { type KeyboardEvent, memo, type ReactNode } from 'react';
import type { Field, Message } from '../../../main/shared/contract/topics.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { formatBatchTime, formatCount } from '../../ui/format.ts';
import { messages } from './messages.ts';

/** How much of a line stays in front of a match that would be out of sight. */
const LEAD = 24;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };

export function idOf({ partition, offset }: Message): string {
  return `${partition}:${offset}`;
}

/** A producer may set any number as the time, or none. */
export function timeOf({ timestamp }: Message): string {
  return timestamp < 0 || Number.isNaN(new Date(timestamp).getTime()) ? '–' : formatBatchTime(timestamp);
}

function oneLine(text: string): string {
  return showControls(text).replaceAll('\n', '↵');
}

/** Null and the empty text are told apart from a field that spells those words. */
export function Absent({ field }: { field: Field | null }): ReactNode {
  return <i className="muted">{field ? messages.emptyText : messages.null}</i>;
}

function Preview({ field, search }: { field: Field | null; search: string }): ReactNode {
  if (!field?.size) return <Absent field={field} />;
  const { text, hex } = field;
  if (hex)
    return (
      <>
        <i className="muted">{messages.hex}</i> {text}
      </>
    );
  const match = search && new RegExp(search.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), 'i').exec(text);
  if (!match) return oneLine(text);
  const before = [...text.slice(0, match.index)];
  return (
    <>
      {before.length > 2 * LEAD ? `…${oneLine(before.slice(-LEAD).join(''))}` : oneLine(before.join(''))}
      <mark>{oneLine(match[0])}</mark>
      {oneLine(text.slice(match.index + match[0].length))}
    </>
  );
}

function reveal(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'nearest' });
}

interface RowProps {
  message: Message;
  search: string;
  current: boolean;
  onChoose(message: Message): void;
}

const Row = memo(function Row({ message, search, current, onChoose }: RowProps): ReactNode {
  return (
    <tr ref={current ? reveal : undefined} aria-current={current} onClick={() => onChoose(message)}>
      <td className="muted clip">{timeOf(message)}</td>
      <td className="number">{message.partition}</td>
      <td className="number">{formatCount(message.offset)}</td>
      <td className="mono clip">
        <Preview field={message.key} search={search} />
      </td>
      <td className="mono clip">
        <Preview field={message.value} search={search} />
      </td>
    </tr>
  );
});

interface TableProps extends Pick<RowProps, 'search' | 'onChoose'> {
  rows: Message[];
  chosen: Message | undefined;
}

export function MessageTable({ rows, search, chosen, onChoose }: TableProps): ReactNode {
  const current = rows.findIndex((row) => chosen && idOf(row) === idOf(chosen));

  function step(event: KeyboardEvent): void {
    const by = STEPS[event.key];
    if (by === undefined) return;
    event.preventDefault();
    onChoose(rows[Math.max(0, Math.min(current + by, rows.length - 1))]!);
  }

  const { columns } = messages;
  return (
    <div className="topics-scroll message-table">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys pick a row */}
      <table className="table" tabIndex={0} aria-label={columns.messages} onKeyDown={step}>
        <thead>
          <tr>
            <th>{columns.time}</th>
            <th className="number">{columns.partition}</th>
            <th className="number">{columns.offset}</th>
            <th>{columns.key}</th>
            <th>{columns.value}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <Row key={idOf(row)} message={row} search={search} current={at === current} onChoose={onChoose} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
