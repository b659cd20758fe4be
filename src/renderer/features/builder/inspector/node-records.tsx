import { type ReactNode, useState } from 'react';
import type { NodeError, NodeReport } from '../../../../main/shared/history/history.ts';
import { type NodeDocument, parseInput } from '../../../../main/shared/pipeline/pipeline.ts';
import { showControls } from '../../../../main/shared/text/safe-text.ts';
import { shownBatch, useBatches, useNodeReport } from '../../../state/batches.ts';
import { formatCompact } from '../../../ui/format.ts';
import { localize } from '../../../ui/localize.ts';
import { NodeErrorText } from '../../../ui/node-error.tsx';
import { Note } from '../../../ui/note.tsx';
import { Tabs } from '../../../ui/tabs.tsx';
import { messages } from '../messages.ts';
import type { NodeFacts } from '../nodes/use-node.ts';
import { Samples } from './samples.tsx';

type Tab = keyof typeof messages.tabs;

const TABS = {
  source: ['read', 'output', 'errors'],
  transformation: ['input', 'output', 'errors'],
  output: ['input', 'errors'],
} satisfies Record<string, Tab[]>;

function Errors({ errors, failure, total }: { errors: NodeError[]; failure?: NodeError; total: number }): ReactNode {
  const all = failure ? [failure, ...errors] : errors;
  if (all.length === 0) return <p className="muted">{messages.noErrors}</p>;
  return (
    <>
      {[...all.entries()].map(([at, error]) => (
        <Note key={at} tone={error === failure ? 'error' : 'warning'}>
          <NodeErrorText error={error} />
        </Note>
      ))}
      {total > errors.length && <p className="muted">{messages.firstOf(errors.length, total)}</p>}
    </>
  );
}

/** What a node took in is what the node before it gave out. */
function InputSamples({ input, named, filter }: { input: string; named: boolean; filter: string }): ReactNode {
  const { node, errors } = parseInput(input);
  const report = useNodeReport(node);
  if (!report) return null;
  return (
    <>
      {named && <h3 className="caption">{messages.from(input)}</h3>}
      {errors ? (
        <Errors errors={report.errors} total={report.rejected} />
      ) : (
        <Samples samples={report.samples} total={report.output} filter={filter} />
      )}
    </>
  );
}

/** A window holds a key in several entries and shows it once, so the two numbers are told apart. */
function StateEntries({
  report: { state = [], stateSize = 0 },
  filter,
}: {
  report: NodeReport;
  filter: string;
}): ReactNode {
  return (
    <>
      {state.length > 0 && <Samples samples={state} total={state.length} filter={filter} />}
      <p className="muted">{messages.stateHeld(stateSize, state.length)}</p>
    </>
  );
}

export function NodeRecords({ node, facts }: { node: NodeDocument; facts: NodeFacts }): ReactNode {
  const { info, report, failure } = facts;
  const role = info?.role ?? 'transformation';
  const usual: Tab[] = TABS[role];
  const tabs = report?.stateSize === undefined ? usual : usual.toSpliced(-1, 0, 'state');
  const hasBatch = useBatches((state) => shownBatch(state) !== undefined);
  const [chosen, setChosen] = useState<Tab>();
  const [filter, setFilter] = useState('');
  const tab = chosen && tabs.includes(chosen) ? chosen : failure ? 'errors' : usual.at(-2)!;
  const inputs = [...new Set(node.inputs)];
  const errors = (report?.rejected ?? 0) + (failure ? 1 : 0);
  const totals = {
    input: report?.input,
    output: report?.output,
    read: undefined,
    state: undefined,
    errors: errors || undefined,
  };

  function records(report: NodeReport): ReactNode {
    if (tab === 'output') return <Samples samples={report.samples} total={report.output} filter={filter} />;
    if (role === 'output') return <Samples samples={report.samples} total={report.input} filter={filter} />;
    return inputs.map((input) => <InputSamples key={input} input={input} named={inputs.length > 1} filter={filter} />);
  }

  function content(): ReactNode {
    if (tab === 'errors' && (report || failure)) {
      return <Errors errors={report?.errors ?? []} failure={failure} total={report?.rejected ?? 0} />;
    }
    if (!report) return <p className="muted">{hasBatch ? messages.noReport : messages.noBatch}</p>;
    if (tab === 'read') {
      const read = showControls(report.read?.map((line) => localize(line)).join('\n') ?? '');
      return read ? <pre>{read}</pre> : <p className="muted">{messages.nothingRead}</p>;
    }
    if (tab === 'state') return <StateEntries report={report} filter={filter} />;
    if (!report.fired && (tab === 'output' || role === 'output')) return <p className="muted">{messages.didNotFire}</p>;
    return records(report);
  }

  return (
    <section className="node-records stack">
      <Tabs
        label={messages.records}
        active={tab}
        onSelect={setChosen}
        items={tabs.map((id) => ({
          id,
          label: totals[id] === undefined ? messages.tabs[id] : `${messages.tabs[id]} ${formatCompact(totals[id])}`,
        }))}
      />
      <div className="stack" role="tabpanel" aria-label={messages.tabs[tab]}>
        {report && tab !== 'read' && tab !== 'errors' && (
          <input
            type="search"
            className="field"
            aria-label={messages.filter}
            placeholder={messages.filter}
            value={filter}
            onChange={(event) => setFilter(event.target.value)}
          />
        )}
        {content()}
      </div>
    </section>
  );
}
