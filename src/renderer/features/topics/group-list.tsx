import { RotateCcw } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useMemo, useState } from 'react';
import type { GroupInfo, InTopic, Position, ResetTarget } from '../../../main/shared/contract/topics.ts';
import { messageOf } from '../../../main/shared/errors.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { formatCount } from '../../ui/format.ts';
import { localize } from '../../ui/localize.ts';
import { Failure, optionsOf, SelectField, TaskDialog, TextField } from './form.tsx';
import { anHourAgo, readInteger, readTime } from './inputs.ts';
import { messages } from './messages.ts';
import { type Column, countColumn, Table } from './table.tsx';
import { pollIntervalFor, usePolled } from './use-polled.ts';

type Kind = keyof typeof messages.targets;

const { columns } = messages;
const PROGRESS_COLUMNS: Column<GroupInfo['partitions'][number]>[] = [
  countColumn(columns.partition, (row) => row.partition),
  countColumn(columns.committed, (row) => row.committed),
  countColumn(columns.end, (row) => row.end),
  countColumn(columns.lag, (row) => row.lag),
  { title: columns.consumer, cell: ({ consumer }) => showControls(localize(consumer ?? '–')) },
];
const AMOUNT_FIELDS = {
  offset: { label: columns.offset, type: 'number', min: 0 },
  shift: { label: messages.shift, type: 'number' },
  time: { label: columns.time, type: 'datetime-local', step: 1 },
};

/** Undefined while the amount is not filled in. */
function targetOf(to: Kind, amount: string): ResetTarget | undefined {
  if (to === 'earliest' || to === 'latest') return { to };
  const number = to === 'time' ? readTime(amount) : readInteger(amount);
  if (number === undefined) return undefined;
  if (to === 'offset') return number < 0 ? undefined : { to, offset: number };
  return to === 'time' ? { to, time: number } : { to, by: number };
}

interface ResetProps extends InTopic {
  group: GroupInfo;
  onReset(): Promise<void>;
  onClose(): void;
}

/** It shows the new offsets before they are committed. */
function ResetDialog({ connection, topic, group, onReset, onClose }: ResetProps): ReactNode {
  const { groupId } = group;
  const [kind, setKind] = useState<Kind>('earliest');
  const [amount, setAmount] = useState('');
  const [preview, setPreview] = useState<{ target: ResetTarget; offsets?: Position[]; error?: string }>();
  const target = useMemo(() => targetOf(kind, amount), [kind, amount]);
  useEffect(() => {
    if (!target) return;
    let wanted = true;
    void call('topics.resetGroup', { connection, topic, groupId, target, execute: false })
      .then(
        (offsets) => ({ offsets }),
        (error: unknown) => ({ error: messageOf(error) }),
      )
      .then((outcome) => wanted && setPreview({ target, ...outcome }));
    return () => {
      wanted = false;
    };
  }, [connection, topic, groupId, target]);
  const previewColumns: Column<Position>[] = [
    countColumn(columns.partition, (row) => row.partition),
    countColumn(
      columns.committed,
      (row) => group.partitions.find((each) => each.partition === row.partition)?.committed,
    ),
    countColumn(columns.newOffset, (row) => target && row.offset),
  ];

  function choose(chosen: Kind): void {
    setKind(chosen);
    setAmount(chosen === 'time' ? anHourAgo() : '0');
  }

  return (
    <TaskDialog
      title={messages.resetTitle(showControls(groupId))}
      action={messages.resetAction}
      disabled={!preview?.offsets || preview.target !== target}
      run={() =>
        call('topics.resetGroup', { connection, topic, groupId, target: target!, execute: true }).then(onReset)
      }
      onClose={onClose}
    >
      <div className="field-pair">
        <SelectField label={messages.resetTo} value={kind} options={optionsOf(messages.targets)} onChoose={choose} />
        {kind !== 'earliest' && kind !== 'latest' && (
          <TextField {...AMOUNT_FIELDS[kind]} required value={amount} onText={setAmount} />
        )}
      </div>
      {preview?.offsets && (
        <div className="reset-preview">
          <Table
            label={columns.newOffset}
            columns={previewColumns}
            rows={preview.offsets}
            keyOf={(row) => row.partition}
          />
        </div>
      )}
      <p className="muted">{messages.resetHint}</p>
      <Failure text={preview?.error} />
    </TaskDialog>
  );
}

function Group({ group, onReset }: { group: GroupInfo; onReset(): void }): ReactNode {
  const { state, members, partitions } = group;
  const name = showControls(group.groupId);
  const lags = partitions.flatMap(({ lag }) => lag ?? []);
  return (
    <section className="topic-group" aria-label={name}>
      <header className="topics-bar">
        <h3 className="clip">{name}</h3>
        <span className="muted number">{messages.groupFacts(state, members)}</span>
        <span className="spacer" />
        {lags.length > 0 && (
          <strong className="number">{messages.lag(formatCount(lags.reduce((sum, lag) => sum + lag)))}</strong>
        )}
        <Button icon={RotateCcw} onClick={onReset}>
          {messages.reset}
        </Button>
      </header>
      <Table label={name} columns={PROGRESS_COLUMNS} rows={partitions} keyOf={(row) => row.partition} />
    </section>
  );
}

export function GroupList({ connection, topic }: InTopic): ReactNode {
  const ask = useCallback(() => call('topics.groups', { connection, topic }), [connection, topic]);
  const { value: groups, error, refresh } = usePolled(ask, pollIntervalFor(connection));
  const [chosen, setChosen] = useState<string>();
  const resetting = groups?.find(({ groupId }) => groupId === chosen);

  return (
    <>
      <Failure text={error} />
      {!groups && !error && <Empty title={messages.loading} />}
      {groups?.length === 0 && <Empty title={messages.noGroups}>{messages.noGroupsHint}</Empty>}
      {groups?.[0] && (
        <div className="topics-scroll">
          {groups.map((group) => (
            <Group key={group.groupId} group={group} onReset={() => setChosen(group.groupId)} />
          ))}
        </div>
      )}
      {resetting && (
        <ResetDialog
          connection={connection}
          topic={topic}
          group={resetting}
          onReset={refresh}
          onClose={() => setChosen(undefined)}
        />
      )}
    </>
  );
}
