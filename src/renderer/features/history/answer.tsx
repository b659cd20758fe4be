import { type ReactNode, useEffect, useState } from 'react';
import type { CallResult } from '../../../main/shared/contract/index.ts';
import type { Inquiry, TableCell, TableFormat } from '../../../main/shared/inquiry.ts';
import { showControls } from '../../../main/shared/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { fileName, formatBatchTime, formatBytes } from '../../ui/format.ts';
import { choosePath } from '../files/choose-path.ts';
import { words } from './explorer-messages.ts';
import { useWork } from './use-work.tsx';

const LAST_MOMENT = 8.64e15;

interface AnswerProps {
  name: string;
  /** It is asked again whenever this is another object. */
  inquiry: Inquiry;
  onBatch(batchId: number): void;
}

function Cell({
  column,
  value,
  onBatch,
}: { column: string; value: TableCell } & Pick<AnswerProps, 'onBatch'>): ReactNode {
  if (typeof value !== 'number') return <td>{showControls(value ?? '')}</td>;
  if (column !== 'batch_id' || !Number.isInteger(value) || Math.abs(value) > LAST_MOMENT)
    return <td className="number">{value}</td>;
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
  const [table, setTable] = useState<CallResult<'history.ask'>>(null);
  const { busy, begin, status } = useWork();
  // biome-ignore lint/correctness/useExhaustiveDependencies: `begin` does the same in every render
  useEffect(() => {
    setTable(null);
    begin(async () => {
      const answer = await call('history.ask', { name, inquiry });
      if (answer) setTable(answer);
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
  const { columns, rows, cut } = table;
  const isFigure = (at: number): boolean =>
    columns[at] !== 'batch_id' && rows.some((row) => typeof row[at] === 'number');
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls must be reachable by the keyboard */}
      <div className="answer" tabIndex={0}>
        <table className="table" aria-label={words.answer}>
          <thead>
            <tr>
              {[...columns.entries()].map(([at, column]) => (
                <th key={at} className={isFigure(at) ? 'number' : undefined}>
                  {column}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {[...rows.entries()].map(([line, row]) => (
              <tr key={line}>
                {[...row.entries()].map(([at, value]) => (
                  <Cell key={at} column={columns[at]!} value={value} onBatch={onBatch} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {status}
      <div className="row">
        <span className="spacer muted" role="status">
          {rows.length === 0 ? words.noRows : cut ? words.firstRows(rows.length) : words.rows(rows.length)}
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

/** A history's name without what a file's name cannot hold. */
export function fileStem(name: string): string {
  return name.replace(/[\\/:*?"<>|\s]+/g, '-');
}
