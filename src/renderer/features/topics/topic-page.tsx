import { FileUp, Send, Trash2, X } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { InTopic, PartitionInfo, TopicDetail } from '../../../main/shared/contract/topics.ts';
import { call } from '../../api/bridge.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { Note } from '../../ui/note.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { Failure, optionsOf, TaskDialog, TextField } from './form.tsx';
import { GroupList } from './group-list.tsx';
import { MessageBrowser } from './message-browser.tsx';
import { messages } from './messages.ts';
import { showTopics } from './place.ts';
import { ProduceDialog, SendFileDialog, type SendResult } from './produce-dialogs.tsx';
import { type Column, countColumn, Table } from './table.tsx';
import { pollIntervalFor, usePolled } from './use-polled.ts';

const { columns } = messages;
const TABS = optionsOf(messages.tabs).map(([id, label]) => ({ id, label }));
const PARTITION_COLUMNS: Column<PartitionInfo>[] = [
  countColumn(columns.partition, (row) => row.partition),
  countColumn(columns.start, (row) => row.start),
  countColumn(columns.end, (row) => row.end),
  countColumn(columns.messages, ({ start, end }) => end && end - start!, messages.countHint),
  { title: columns.leader, numeric: true, cell: ({ leader }) => (leader < 0 ? messages.noLeader : leader) },
  { title: columns.replicas, numeric: true, cell: ({ replicas }) => replicas.join(', ') },
  { title: columns.isr, numeric: true, cell: ({ isr }) => isr.join(', ') },
];

function Partitions({ partitions, configs }: TopicDetail): ReactNode {
  return (
    <div className="topics-scroll">
      <Table label={columns.partitions} columns={PARTITION_COLUMNS} rows={partitions} keyOf={(row) => row.partition} />
      {configs.length > 0 && (
        <section className="topic-settings stack">
          <h3 className="caption">{messages.settings}</h3>
          <pre>{configs.map(({ name, value }) => `${name}=${value ?? ''}`).join('\n')}</pre>
        </section>
      )}
    </div>
  );
}

/** On a real cluster the name must be typed, since that topic may be other people's. */
function DeleteDialog({ connection, topic, onClose }: InTopic & { onClose(): void }): ReactNode {
  const [typed, setTyped] = useState('');

  async function remove(): Promise<void> {
    if (connection !== undefined && typed.trim() !== topic) throw new Error(messages.wrongName);
    await call('topics.delete', { connection, topic });
    showTopics(connection);
  }

  return (
    <TaskDialog title={messages.deleteTopicTitle(topic)} action={messages.delete} run={remove} onClose={onClose}>
      <p>{messages.deleteTopicText(connection)}</p>
      {connection !== undefined && <TextField label={messages.typeName} required value={typed} onText={setTyped} />}
    </TaskDialog>
  );
}

export function TopicPage({ connection, topic }: InTopic): ReactNode {
  const ask = useCallback(() => call('topics.describe', { connection, topic }), [connection, topic]);
  const { value: detail, error } = usePolled(ask, pollIntervalFor(connection));
  const [tab, setTab] = useState<keyof typeof messages.tabs>('messages');
  const [dialog, setDialog] = useState<'produce' | 'file' | 'delete'>();
  const [sendResult, setSendResult] = useState<SendResult>();
  const [sendCount, setSendCount] = useState(0);
  const partitions = detail?.partitions.length ?? 0;
  const shared = { connection, topic, onClose: () => setDialog(undefined) };

  function onSent(sent: SendResult): void {
    setSendResult(sent);
    setSendCount((count) => count + 1);
  }

  return (
    <>
      <div className="topics-bar topic-tabs">
        <Tabs label={topic} items={TABS} active={tab} onSelect={setTab} />
        <span className="spacer" />
        <Button icon={Send} onClick={() => setDialog('produce')}>
          {messages.produce}
        </Button>
        <Button icon={FileUp} onClick={() => setDialog('file')}>
          {messages.sendFile}
        </Button>
        <IconButton icon={Trash2} label={messages.deleteTopic} onClick={() => setDialog('delete')} />
      </div>
      {sendResult && (
        <Note
          tone={sendResult.tone}
          alert
          action={<IconButton icon={X} label={messages.dismiss} onClick={() => setSendResult(undefined)} />}
        >
          {sendResult.text}
        </Note>
      )}
      {(!detail || tab === 'partitions') && <Failure text={error} />}
      {!detail && !error && <Empty title={messages.loading} />}
      {detail && (
        <MessageBrowser
          connection={connection}
          topic={topic}
          partitions={partitions}
          sendCount={sendCount}
          hidden={tab !== 'messages'}
        />
      )}
      {detail && tab === 'partitions' && <Partitions {...detail} />}
      {detail && tab === 'groups' && <GroupList connection={connection} topic={topic} />}
      {dialog === 'produce' && <ProduceDialog {...shared} partitions={partitions} onSent={onSent} />}
      {dialog === 'file' && <SendFileDialog {...shared} onSent={onSent} />}
      {dialog === 'delete' && <DeleteDialog {...shared} />}
    </>
  );
}
