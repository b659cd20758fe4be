import { type ReactNode, useState } from 'react';
import { type BatchComparison, differences, type StreamComparison } from '../../../main/shared/history/replay.ts';
import { parseInput } from '../../../main/shared/pipeline/pipeline.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { selectNode, useWorkspace } from '../../state/workspace.ts';
import { NodeErrorText } from '../../ui/node-error.tsx';
import { Note } from '../../ui/note.tsx';
import { ChangeBadge, SIGNS } from './change-badge.tsx';
import { messages } from './messages.ts';

function cell(text: string | undefined): string {
  return text === undefined ? '—' : showControls(text);
}

function Records({ stream }: { stream: StreamComparison }): ReactNode {
  const { rows, recorded, edited } = stream;
  const keyed = rows.some(({ key }) => key !== undefined);
  const shown = rows.reduce((total, { times }) => total + times, 0);
  return (
    <>
      <table className="table difference mono" aria-label={messages.recordsOf(stream.stream)} data-keyed={keyed}>
        <thead>
          <tr>
            <th aria-label={messages.change}>±</th>
            {keyed && <th>{messages.key}</th>}
            <th>{messages.recorded}</th>
            <th>{messages.edited}</th>
          </tr>
        </thead>
        <tbody>
          {[...rows.entries()].map(([at, { change, key, recorded, edited, times }]) => (
            <tr key={at} data-change={change}>
              <td aria-label={messages.kinds[change]}>{SIGNS[change] + (times > 1 ? `×${times}` : '')}</td>
              {keyed && <td>{showControls(key ?? '')}</td>}
              <td>{cell(recorded)}</td>
              <td>{cell(edited)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p className="muted number">
        {messages.changes(stream)}
        {shown < Math.max(recorded ?? 0, edited ?? 0, differences(stream)) && ` · ${messages.firstRows}`}
      </p>
    </>
  );
}

function Failure({ step: { recordedFailure, editedFailure } }: { step: BatchComparison }): ReactNode {
  const error = editedFailure ?? recordedFailure;
  if (!error) return null;
  const outcome = !editedFailure ? messages.noLongerFails : recordedFailure ? messages.stillFails : messages.nowFails;
  return (
    <Note tone={editedFailure ? 'error' : 'info'}>
      <strong>{outcome}</strong> <NodeErrorText error={error} named />
    </Note>
  );
}

/** One batch: which nodes differ, and the records of the selected one, or else of the first that does. */
export function StepView({ step }: { step: BatchComparison }): ReactNode {
  const node = useWorkspace((workspace) => workspace.node);
  const [chosen, choose] = useState<{ stream: string; node: string | undefined }>();
  const streams = step.streams.filter(({ recorded, edited }) => recorded || edited);
  const wanted = chosen?.node === node ? chosen?.stream : node;
  const shown =
    streams.find(({ stream }) => stream === wanted) ?? streams.find((each) => differences(each) > 0) ?? streams.at(-1);

  function select(stream: string): void {
    // If no node is selected, none gets selected, so the inspector does not change.
    const follower = node && parseInput(stream).node;
    choose({ stream, node: follower });
    selectNode(follower);
  }

  return (
    <>
      <Failure step={step} />
      <ul className="replay-nodes" aria-label={messages.nodes}>
        {streams.map((each) => (
          <li key={each.stream}>
            <button type="button" aria-pressed={each === shown} onClick={() => select(each.stream)}>
              <span className="clip">{each.stream}</span>
              {differences(each) > 0 ? <ChangeBadge changes={each} /> : <span className="muted">{messages.same}</span>}
            </button>
          </li>
        ))}
      </ul>
      {shown && <Records stream={shown} />}
    </>
  );
}
