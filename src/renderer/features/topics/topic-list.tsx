import { Plus } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { TopicSummary } from '../../../main/shared/contract/topics.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { Failure, TaskDialog, TextField } from './form.tsx';
import { messages } from './messages.ts';
import { showTopics } from './place.ts';
import { type Column, countColumn, Table } from './table.tsx';
import { pollIntervalFor, usePolled } from './use-polled.ts';

const MAX_ROWS = 500;

function NewTopicDialog({ connection, onClose }: { connection?: string; onClose(): void }): ReactNode {
  const [topic, setTopic] = useState('');
  const [partitions, setPartitions] = useState('1');

  async function create(): Promise<void> {
    await call('topics.create', { connection, topic, partitions: Number(partitions) });
    showTopics(connection, topic);
  }

  return (
    <TaskDialog title={messages.newTopic} action={messages.create} run={create} onClose={onClose}>
      <TextField
        label={messages.name}
        hint={messages.topicNameRule}
        required
        maxLength={249}
        value={topic}
        onText={(text) => setTopic(text.trim())}
      />
      <TextField
        label={messages.columns.partitions}
        type="number"
        required
        min={1}
        max={10_000}
        value={partitions}
        onText={setPartitions}
      />
    </TaskDialog>
  );
}

function Rows({ connection, topics }: { connection?: string; topics: TopicSummary[] }): ReactNode {
  const columns: Column<TopicSummary>[] = [
    {
      title: messages.columns.topic,
      cell: ({ name }) => (
        <button type="button" className="link" onClick={() => showTopics(connection, name)}>
          {name}
        </button>
      ),
    },
    countColumn(messages.columns.partitions, (topic) => topic.partitions),
    countColumn(messages.columns.messages, (topic) => topic.records, messages.countHint),
  ];
  if (topics.length === 0) return <Empty title={messages.noMatch} />;
  return (
    <div className="topics-scroll topic-list">
      <Table label={messages.allTopics} columns={columns} rows={topics.slice(0, MAX_ROWS)} keyOf={({ name }) => name} />
      {topics.length > MAX_ROWS && <p className="muted">{messages.moreTopics(topics.length - MAX_ROWS)}</p>}
    </div>
  );
}

export function TopicList({ connection }: { connection?: string }): ReactNode {
  const ask = useCallback(() => call('topics.list', { connection }), [connection]);
  const { value: topics, error } = usePolled(ask, pollIntervalFor(connection));
  const [filter, setFilter] = useState('');
  const [creating, setCreating] = useState(false);
  const matching = topics?.filter(({ name }) => name.toLowerCase().includes(filter.trim().toLowerCase())) ?? [];

  return (
    <>
      <div className="topics-bar">
        <input
          type="search"
          className="field topics-search"
          aria-label={messages.filter}
          placeholder={messages.filter}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
        <span className="spacer" />
        <Button icon={Plus} onClick={() => setCreating(true)}>
          {messages.newTopic}
        </Button>
      </div>
      <Failure text={error} />
      {!topics && <Empty title={error ? messages.unreachable : messages.loading} />}
      {topics?.length === 0 && <Empty title={messages.noTopics}>{messages.noTopicsHint}</Empty>}
      {topics?.[0] && <Rows connection={connection} topics={matching} />}
      {creating && <NewTopicDialog connection={connection} onClose={() => setCreating(false)} />}
    </>
  );
}
