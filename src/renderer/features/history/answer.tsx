import { type ReactNode, useEffect, useState } from 'react';
import type { AnswerCell, Inquiry, Table, TableCell, TableFormat } from '../../../main/shared/history/inquiry.ts';
import { isCatalogMessage } from '../../../main/shared/messages/message.ts';
import { fileStem } from '../../../main/shared/text/file-names.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { fileName, formatBatchTime, formatBytes } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { choosePath } from '../files/choose-path.ts';
import { type Column, columnsOf } from './columns.ts';
import { words } from './explorer-messages.ts';
import { useWork } from './use-work.tsx';

const LAST_MOMENT = 8.64e15;

interface AnswerProps {
  name: string;
  /** The query runs again whenever this is a different object. */
  inquiry: Inquiry;
  onBatch(batchId: number): void;
}

function localizedCell(cell: AnswerCell): TableCell {
  return isCatalogMessage(cell) ? localize(cell) : cell;
}

/** A text with the first place marked at which it holds `wanted`, in any case. */
function Marked({ text, wanted }: { text: string; wanted: string }): ReactNode {
  const found = new RegExp(wanted.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i').exec(text);
  if (!found) return text;
  return (
    <>
      {text.slice(0, found.index)}
      <mark>{found[0]}</mark>
      {text.slice(found.index + found[0].length)}
    </>
  );
}

interface CellProps extends Pick<AnswerProps, 'onBatch'> {
  column: Column;
  value: TableCell;
  wanted: string | undefined;
}

function Cell({ column: { kind, text }, value, wanted, onBatch }: CellProps): ReactNode {
  if (kind !== 'batch' || typeof value !== 'number' || !Number.isInteger(value) || Math.abs(value) > LAST_MOMENT) {
    return (
      <td className={kind === 'number' ? 'number' : undefined}>
        {wanted ? <Marked text={text(value)} wanted={wanted} /> : text(value)}
      </td>
    );
  }
  return (
    <td>
      <button type="button" className="link" title={`${words.showBatch}: ${value}`} onClick={() => onBatch(value)}>
        {formatBatchTime(value)}
      </button>
    </td>
  );
}

/** An inquiry's first rows, and the way to save them all. */
export function Answer({ name, inquiry, onBatch }: AnswerProps): ReactNode {
  const [table, setTable] = useState<(Table & { cut: boolean }) | null>(null);
  const { busy, begin, status } = useWork();
  // biome-ignore lint/correctness/useExhaustiveDependencies: `begin` does the same in every render
  useEffect(() => {
    setTable(null);
    begin(async () => {
      const answer = await call('history.ask', { name, inquiry });
      if (answer) setTable({ ...answer, rows: answer.rows.map((row) => row.map(localizedCell)) });
      return undefined;
    });
  }, [name, inquiry]);

  async function save(format: TableFormat): Promise<void> {
    const filters = [{ name: format.toUpperCase(), extensions: [format] }];
    const path = await choosePath({
      kind: 'save',
      title: words.saveTitle,
      start: `${fileStem(name)}.${format}`,
      filters,
    });
    if (path === null) return;
    begin(async () => {
      const bytes = await call('history.saveTable', { name, inquiry, path, format });
      return bytes === null ? undefined : words.saved(fileName(path), formatBytes(bytes));
    });
  }

  if (!table) return status;
  const { rows, cut } = table;
  if (rows.length === 0) {
    return (
      <div className="answer" role="status">
        <Empty title={words.noRows} />
      </div>
    );
  }
  const columns = columnsOf(inquiry, table);
  const wanted = inquiry.kind === 'search' ? inquiry.text : undefined;
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls must be reachable by the keyboard */}
      <div className="answer" tabIndex={0}>
        <table className="table" aria-label={words.answer}>
          <thead>
            <tr>
              {columns.map(({ at, kind, title }) => (
                <th key={at} className={kind === 'number' ? 'number' : undefined}>
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...rows.entries()].map(([line, row]) => (
              <tr key={line}>
                {columns.map((column) => (
                  <Cell
                    key={column.at}
                    column={column}
                    value={row[column.at] ?? null}
                    wanted={column === columns.at(-1) ? wanted : undefined}
                    onBatch={onBatch}
                  />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {status}
      <div className="row">
        <span className="spacer muted" role="status">
          {cut ? words.firstRows(rows.length) : words.rows(rows.length)}
        </span>
        {(['csv', 'json'] as const).map((format) => (
          <Button key={format} disabled={busy} onClick={() => void save(format)}>
            {words.save[format]}
          </Button>
        ))}
      </div>
    </>
  );
}
