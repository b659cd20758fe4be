import { ChevronLeft, ChevronRight, RotateCcw, X } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { ReplayEvents } from '../../../main/shared/contract/replay.ts';
import type { ReplayReport } from '../../../main/shared/history/replay.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { on } from '../../api/bridge.ts';
import { useBatches } from '../../state/batches.ts';
import { useDrafts } from '../../state/drafts.ts';
import { attempt } from '../../state/workspace.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { formatBatchTime } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { Note } from '../../ui/note.tsx';
import { Split } from '../../ui/split.tsx';
import { closeReplay, editCopy, makeTest, refillWindows, sendResults, startReplay, stopWork } from './actions.tsx';
import { messages } from './messages.ts';
import { StepView } from './step-view.tsx';
import { followPick, type Replay, stepOf, stepTo, useShownReplay } from './store.ts';
import './replay.css';

const SHOWN_GAPS = 5;

function Progress(): ReactNode {
  const [progress, setProgress] = useState<ReplayEvents['replay.progress']>();
  useEffect(() => on('replay.progress', setProgress), []);
  return (
    <>
      <progress aria-label={messages.working} value={progress?.done || undefined} max={progress?.total} />
      <Button onClick={() => void attempt(stopWork)}>{messages.stop}</Button>
    </>
  );
}

function Remarks({ report: { missing, warnings, notes } }: { report: ReplayReport }): ReactNode {
  return (
    <>
      {missing.slice(0, SHOWN_GAPS).map(({ from, to, count, reason }) => (
        <Note key={from} tone="warning">
          {messages.missing(count, formatBatchTime(from), formatBatchTime(to))} {showControls(localize(reason))}
        </Note>
      ))}
      {missing.length > SHOWN_GAPS && <p className="muted">{messages.moreMissing(missing.length - SHOWN_GAPS)}</p>}
      {[...warnings, ...notes].map((text, at) => (
        <Note key={localize(text)} tone={at < warnings.length ? 'warning' : 'info'}>
          {showControls(localize(text))}
        </Note>
      ))}
    </>
  );
}

function Stepper({ at, report: { steps } }: { at: number; report: ReplayReport }): ReactNode {
  return (
    <div className="replay-stepper number">
      <IconButton icon={ChevronLeft} label={messages.back} aria-disabled={at === 0} onClick={() => stepTo(at - 1)} />
      <span className="clip" aria-live="polite">
        {formatBatchTime(steps[at]!.batchId)} <span className="muted">· {messages.position(at + 1, steps.length)}</span>
      </span>
      <IconButton
        icon={ChevronRight}
        label={messages.forward}
        aria-disabled={at === steps.length - 1}
        onClick={() => stepTo(at + 1)}
      />
    </div>
  );
}

/** The actions on a replay's result are offered only while the draft is still the one that was replayed. */
function Actions({ replay, stale }: { replay: Replay; stale: boolean }): ReactNode {
  const { edited, report, refillable, range } = replay;
  const step = stepOf(replay);
  const act = (action: () => Promise<void>) => (): void => void attempt(action);
  if (stale || !report) {
    return (
      <Button primary icon={RotateCcw} title={messages.stale} onClick={act(() => startReplay(range))}>
        {messages.again}
      </Button>
    );
  }
  if (!edited) return <Button onClick={act(() => editCopy(replay))}>{messages.editCopy}</Button>;
  return (
    <>
      <Button disabled={!step} onClick={act(() => makeTest(replay, step!.batchId))}>
        {messages.asTest}
      </Button>
      <Button disabled={report.batches === 0} onClick={act(() => sendResults(replay))}>
        {messages.send}
      </Button>
      {refillable.length > 0 && <Button onClick={act(() => refillWindows(replay))}>{messages.refill}</Button>}
    </>
  );
}

function verdictOf({ report, working }: Replay): string {
  if (!report) return working ? messages.working : messages.nothingReplayed;
  return report.batches === 0 ? messages.nothingReplayed : messages.verdict(report.batches, report.differing);
}

function ReplayPanel({ replay }: { replay: Replay }): ReactNode {
  const { name, report, edited, working, fault, at } = replay;
  const step = stepOf(replay);
  const picked = useBatches((state) => state.picked?.batchId);
  const stale = useDrafts((drafts) =>
    edited
      ? drafts.get(edited.path)?.text !== edited.text
      : [...drafts.values()].some(({ document }) => document?.name === name),
  );
  useEffect(() => followPick(picked), [picked]);

  return (
    <section className="replay" aria-label={messages.replay} data-region>
      <header>
        <h2 className="clip" aria-live="polite">
          {verdictOf(replay)}
        </h2>
        <IconButton icon={X} label={messages.close} onClick={closeReplay} />
      </header>
      {report && step && <Stepper at={at} report={report} />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a pane that scrolls must be reachable by the keyboard */}
      <div className="replay-body" tabIndex={0}>
        {fault && (
          <Note tone="error" alert>
            {showControls(fault)}
          </Note>
        )}
        {report && stale && !working && <p className="warning">{messages.stale}</p>}
        {report && <Remarks report={report} />}
        {step && <StepView step={step} />}
        {report && !step && report.batches > 0 && <p className="muted">{messages.quiet}</p>}
        {report && report.differing > report.steps.length && <p className="muted">{messages.firstSteps}</p>}
        {report && !edited && <p className="muted">{messages.unedited}</p>}
      </div>
      <footer>{working ? <Progress /> : <Actions replay={replay} stale={stale} />}</footer>
    </section>
  );
}

/** The inspector, with a replay's differences below it, so that an edit and its effect are in view together. */
export function WithReplay({ children }: { children: ReactNode }): ReactNode {
  const replay = useShownReplay();
  const panes = [
    { id: 'inspector', content: children, min: 80 },
    ...(replay ? [{ id: 'replay', content: <ReplayPanel replay={replay} />, size: '60%', min: 200 }] : []),
  ];
  return <Split id="inspecting" orientation="vertical" panes={panes} />;
}
