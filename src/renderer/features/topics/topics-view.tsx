import { Braces, ChevronRight, Pencil, PlugZap, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SavedConnection } from '../../../main/shared/topics/kafka-connection.ts';
import { call } from '../../api/bridge.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { ConnectionDialog } from './connection-dialog.tsx';
import { Failure, Select, TaskDialog } from './form.tsx';
import { messages } from './messages.ts';
import { showSchemas, showTopics, useCluster } from './place.ts';
import { SchemaList } from './schema-list.tsx';
import { TopicList } from './topic-list.tsx';
import { TopicPage } from './topic-page.tsx';
import { usePolled } from './use-polled.ts';
import './topics.css';

const CONNECTIONS_POLL_MS = 5000;

function listConnections(): Promise<SavedConnection[]> {
  return call('connections.list', {});
}

export function TopicsView({ topic }: { topic?: string }): ReactNode {
  const { connection, schemas } = useCluster();
  const showsSchemas = schemas && topic === undefined;
  const title = showsSchemas ? messages.schemas.title : topic;
  const { value: saved = [], error, refresh } = usePolled(listConnections, CONNECTIONS_POLL_MS);
  const [dialog, setDialog] = useState<'add' | 'edit' | 'remove'>();
  const current = saved.find(({ name }) => name === connection);
  const names = new Set([...saved.map(({ name }) => name), ...(connection ? [connection] : [])]);
  // Nothing that was read from one cluster may show under another's name, or under an edited address.
  const identity = JSON.stringify([current ?? connection, topic]);
  const close = (): void => setDialog(undefined);

  async function changeTo(name: string | undefined): Promise<void> {
    await refresh();
    showTopics(name);
  }

  return (
    <section className="topics" aria-label={messages.topics} data-region>
      <header className="topics-bar">
        <Select
          aria-label={messages.connection}
          value={connection ?? ''}
          options={[['', messages.embedded], ...[...names].map((name): [string, string] => [name, name])]}
          onChoose={(name) => showTopics(name || undefined)}
        />
        {current && (
          <>
            <IconButton icon={Pencil} label={messages.editConnection} onClick={() => setDialog('edit')} />
            <IconButton icon={Trash2} label={messages.removeConnection} onClick={() => setDialog('remove')} />
          </>
        )}
        <ChevronRight size={14} className="muted" />
        {title !== undefined && (
          <>
            <button type="button" className="link" onClick={() => showTopics(connection)}>
              {messages.allTopics}
            </button>
            <ChevronRight size={14} className="muted" />
          </>
        )}
        <h2 className="clip">{title ?? messages.allTopics}</h2>
        <span className="spacer" />
        {connection === undefined && !showsSchemas && (
          <Button icon={Braces} onClick={showSchemas}>
            {messages.schemas.title}
          </Button>
        )}
        <Button icon={PlugZap} onClick={() => setDialog('add')}>
          {messages.addConnection}
        </Button>
      </header>
      <Failure text={error} />
      {showsSchemas && <SchemaList />}
      {title === undefined && <TopicList key={identity} connection={connection} />}
      {topic !== undefined && <TopicPage key={identity} connection={connection} topic={topic} />}
      {(dialog === 'add' || dialog === 'edit') && (
        <ConnectionDialog saved={dialog === 'edit' ? current : undefined} onSaved={changeTo} onClose={close} />
      )}
      {dialog === 'remove' && connection && (
        <TaskDialog
          title={messages.removeTitle(connection)}
          action={messages.delete}
          run={() =>
            call('connections.remove', { name: connection })
              .then(() => changeTo(undefined))
              .then(close)
          }
          onClose={close}
        >
          <p>{messages.removeText}</p>
        </TaskDialog>
      )}
    </section>
  );
}
