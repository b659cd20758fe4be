import type { ReactNode } from 'react';
import type { BatchRecord, NodeStatus } from '../../../../main/shared/history/history.ts';
import { showControls } from '../../../../main/shared/text/safe-text.ts';
import { own } from '../../../state/own.ts';
import { formatBatchTime } from '../../../ui/format.ts';
import { localize } from '../../../ui/localize.ts';
import { UNKNOWN } from '../batch-facts.tsx';
import { messages } from './messages.ts';

const TONES = { ok: undefined, waiting: 'warning', error: 'danger' };

/** Each receiver, and any other source or output that has a status: as of a batch, or as it is now if `now` is given. */
export function Sources({ batch, now }: { batch: BatchRecord; now?: Record<string, NodeStatus> }): ReactNode {
  const rows = Object.entries(batch.detail?.nodes ?? {})
    .map(([id, report]) => ({ id, ...report, status: own(now, id) ?? report.status }))
    .filter(({ receivers, status, lastError }) => receivers || status || lastError);
  if (rows.length === 0) return null;
  const receivers = rows.filter((row) => row.receivers);
  const count = (chosen: typeof rows): number => chosen.reduce((total, row) => total + row.receivers!, 0);
  return (
    <table className="table sources">
      <caption>
        {receivers.length > 0
          ? messages.receivers(count(receivers.filter(({ status }) => status?.state === 'ok')), count(receivers))
          : messages.connections}
      </caption>
      <thead>
        <tr>
          {messages.sourceColumns.map((title) => (
            <th key={title}>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ id, status, lastError }) => (
          <tr key={id}>
            <td>{id}</td>
            <td className={status && TONES[status.state]}>{status ? showControls(localize(status.text)) : UNKNOWN}</td>
            <td>{lastError ? formatBatchTime(lastError.time - (lastError.time % 1000)) : UNKNOWN}</td>
            <td>{lastError ? showControls(localize(lastError.text)) : UNKNOWN}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
