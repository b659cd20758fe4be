import { CircleX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useBatches } from '../../state/batches.ts';
import { openPastRun, useWorkspace } from '../../state/workspace.ts';
import { formatCompact, formatMoment } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { SideRow, SideSection } from '../../ui/side-section.tsx';
import { ImportButton } from '../spark/import-dialog.tsx';
import { messages } from './messages.ts';

const FIRST_SHOWN = 4;
const MORE_SHOWN = 20;

/** The runs of the selected pipeline. */
export function RunsSection(): ReactNode {
  const runs = useBatches((state) => state.runs);
  const name = useBatches(({ scope }) => scope?.name);
  const current = useWorkspace(({ past, topics }) => (topics ? undefined : past?.runId));
  const [limit, setLimit] = useState(FIRST_SHOWN);

  return (
    <SideSection
      title={messages.history}
      action={<ImportButton />}
      hint={runs.length === 0 ? messages.noRuns : undefined}
    >
      {runs.slice(0, limit).map(({ runId, startedAt, batches, records: stored, failed, spark }) => {
        const records = spark?.lacks.includes('inputSize') ? undefined : stored;
        return (
          <SideRow
            key={runId}
            label={formatMoment(startedAt)}
            tooltip={messages.run(batches, records, failed)}
            current={runId === current}
            onSelect={() => void openPastRun(name!, runId)}
            detail={
              <>
                {failed > 0 && <CircleX size={12} className="danger" role="img" aria-label={messages.failed} />}
                {records !== undefined && messages.records(formatCompact(records))}
              </>
            }
          />
        );
      })}
      {runs.length > limit && (
        <SideRow label={messages.more(runs.length - limit)} onSelect={() => setLimit(limit + MORE_SHOWN)} />
      )}
    </SideSection>
  );
}

/** Pipelines that have a history and are not among the files above: a shell or a script ran them. */
export function OtherHistoriesSection(): ReactNode {
  const { histories, listed, past, topics } = useWorkspace();
  const others = histories.filter(
    ({ name, runs, unreadable, lacks }) =>
      (runs > 0 || unreadable) && !lacks && !listed.some((file) => file.name === name),
  );
  if (others.length === 0) return null;

  return (
    <SideSection title={messages.others}>
      {others.map(({ name, path, runs, unreadable }) => (
        <SideRow
          key={name}
          label={name}
          detail={unreadable ? <span className="danger">{messages.unreadable}</span> : messages.runs(runs)}
          tooltip={localize(unreadable ?? path ?? messages.byScript)}
          current={!topics && past?.name === name}
          onSelect={() => void openPastRun(name)}
        />
      ))}
    </SideSection>
  );
}
