import { RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import { shownBatch, useBatches } from '../../state/batches.ts';
import { attempt } from '../../state/workspace.ts';
import { Button } from '../../ui/button.tsx';
import { useCommands } from '../commands/registry.ts';
import { startReplay } from './actions.tsx';
import { messages } from './messages.ts';
import './replay.css';

/** The brushed range, or else the batch being shown. */
function replaySelected(): void {
  const batches = useBatches.getState();
  const batchId = shownBatch(batches)?.batchId;
  const { from, to } = batches.range ?? { from: batchId, to: batchId };
  void attempt(() => startReplay({ from, to }));
}

/** Up to the newest batch of this moment, so that what is sent later is what was seen. */
function replayAll(): void {
  void attempt(() => startReplay({ to: useBatches.getState().batches.at(-1)?.batchId }));
}

export function ReplayButton(): ReactNode {
  const enabled = useBatches((state) => shownBatch(state) !== undefined && !state.runs[0]?.spark);
  const count = useBatches(({ range }) => range?.count);
  useCommands([
    { id: 'replay', title: messages.replaySelected, menu: 'run', enabled, run: replaySelected },
    { id: 'replay-all', title: messages.replayAll, menu: 'run', enabled, run: replayAll },
  ]);
  if (!enabled) return null;
  return (
    <span className="replay-button">
      <Button icon={RotateCcw} title={messages.replayHint} onClick={replaySelected}>
        {count === undefined ? messages.replay : messages.replayCount(count)}
      </Button>
    </span>
  );
}
