import type { ReactNode } from 'react';
import type { BatchDetail, NodeReport } from '../../../main/shared/history/history.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { selectNode } from '../../state/workspace.ts';
import { formatCompact, formatSpan } from '../../ui/format.ts';
import { StatusText, UNKNOWN } from './batch-facts.tsx';
import { messages } from './messages.ts';

function NodeLink({ id }: { id: string }): ReactNode {
  return (
    <td className="clip">
      <button type="button" className="link" title={id} onClick={() => selectNode(id)}>
        {id}
      </button>
    </td>
  );
}

function Table({ titles, children }: { titles: string[]; children: ReactNode }): ReactNode {
  return (
    <table className="table node-table" aria-label={titles[0]}>
      <thead>
        <tr>
          {titles.map((title, at) => (
            <th key={title} className={at > 0 ? 'number' : undefined}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

function remarksOn(id: string, { lag, stateSize, rejected, hotKey }: NodeReport): string[] {
  return [
    lag && messages.remarks.lag(id, lag),
    stateSize && messages.remarks.state(id, stateSize),
    rejected && messages.remarks.rejected(id, rejected),
    hotKey && messages.remarks.hotKey(id, showControls(hotKey.key), Math.round(hotKey.share * 100)),
  ].filter((remark) => typeof remark === 'string');
}

/** What each node did in one batch, and how each output operation ended. */
export function BatchNodes({ detail: { nodes, failure } }: { detail: BatchDetail }): ReactNode {
  const reports = Object.entries(nodes);
  const outputs = reports.filter(([, { commit }]) => commit);
  const remarks = reports.flatMap(([id, report]) => remarksOn(id, report));
  if (reports.length === 0) return null;
  return (
    <section className="stack">
      <Table titles={messages.nodeColumns}>
        {reports.map(([id, { fired, input, output, time }]) => (
          <tr key={id}>
            <NodeLink id={id} />
            <td className="number">{formatCompact(input)}</td>
            <td className="number">{fired ? formatCompact(output) : UNKNOWN}</td>
            <td className="number" title={messages.sampled}>
              {time ? formatSpan(time) : UNKNOWN}
            </td>
          </tr>
        ))}
      </Table>
      {outputs.length > 0 && (
        <Table titles={messages.outputColumns}>
          {outputs.map(([id, { commit, time = 0 }]) => (
            <tr key={id}>
              <NodeLink id={id} />
              <td className="number">
                {commit!.done || failure?.node === id ? (
                  <StatusText
                    status={commit!.done ? 'COMPLETED' : 'FAILED'}
                    label={commit!.done ? messages.written : undefined}
                  />
                ) : (
                  <span className="muted">{messages.notRun}</span>
                )}
              </td>
              <td className="number">
                {commit!.duration === undefined ? UNKNOWN : formatSpan(time + commit!.duration)}
              </td>
            </tr>
          ))}
        </Table>
      )}
      {remarks.length > 0 && (
        <ul className="remarks muted">
          {remarks.map((remark) => (
            <li key={remark}>{remark}</li>
          ))}
        </ul>
      )}
    </section>
  );
}
