import { X } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import type { CheckpointSummary } from '../../../main/shared/pipeline/edits.ts';
import { call } from '../../api/bridge.ts';
import { attempt, isActive, showResult, useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { formatBatchTime, formatCount } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { messages as common } from '../../ui/messages.ts';
import { confirm, Modal, showModal } from '../../ui/modals.tsx';
import { Note } from '../../ui/note.tsx';
import { messages } from './messages.ts';
import './edits.css';

const PAGE = 100;

function Checkpoints({ name, close }: { name: string; close(): void }): ReactNode {
  const running = useWorkspace(({ runs }) => isActive(runs.get(name)));
  /** Newest first. */
  const [list, setList] = useState<{ checkpoints: CheckpointSummary[]; hasEarlier: boolean }>();
  const [before, setBefore] = useState<number>();
  const [fault, setFault] = useState<string>();

  useEffect(() => {
    call('checkpoints.list', { name, before, limit: PAGE }).then(
      (page) =>
        setList((shown) => ({
          checkpoints: [...(shown?.checkpoints ?? []), ...page.toReversed()],
          hasEarlier: page.length === PAGE,
        })),
      (error) => setFault(messageOf(error)),
    );
  }, [name, before]);

  async function rollBack(batchId: number): Promise<void> {
    const time = formatBatchTime(batchId);
    if (!(await confirm(messages.rollBackTitle(time), messages.rollBack, <p>{messages.rollBackBody}</p>))) return;
    close();
    const notes = await call('checkpoints.rollBack', { name, batchId });
    showResult([messages.rolledBack(time), ...notes.map((note) => localize(note))].join(' '));
  }

  return (
    <>
      <header>
        <h2 className="spacer clip">{messages.checkpointsTitle(name)}</h2>
        <IconButton icon={X} label={common.close} onClick={close} />
      </header>
      <p className="muted">{list?.checkpoints.length === 0 ? messages.noCheckpoints : messages.checkpointsIntro}</p>
      {fault && <Note tone="error">{fault}</Note>}
      {running && <Note tone="info">{messages.stopToRollBack}</Note>}
      {list && list.checkpoints.length > 0 && (
        <div className="checkpoint-list">
          <table className="table">
            <thead>
              <tr>
                <th>{messages.before}</th>
                <th className="number">{messages.records}</th>
                <th aria-label={messages.rollBack} />
              </tr>
            </thead>
            <tbody>
              {list.checkpoints.map(({ batchId, inputSize }) => (
                <tr key={batchId}>
                  <td>{formatBatchTime(batchId)}</td>
                  <td className="number">{formatCount(inputSize)}</td>
                  <td className="number">
                    <button
                      type="button"
                      className="link"
                      aria-label={messages.rollBackTo(formatBatchTime(batchId))}
                      disabled={running}
                      onClick={() => void attempt(() => rollBack(batchId))}
                    >
                      {messages.rollBack}
                    </button>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {list.hasEarlier && (
            <button type="button" className="link" onClick={() => setBefore(list.checkpoints.at(-1)!.batchId)}>
              {messages.earlier}
            </button>
          )}
        </div>
      )}
    </>
  );
}

export function openCheckpoints(name: string): void {
  void showModal((onClose) => (
    <Modal label={messages.checkpointsTitle(name)} className="checkpoints" onClose={onClose}>
      {(close) => <Checkpoints name={name} close={close} />}
    </Modal>
  ));
}
