import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SchemaVersion } from '../../../main/shared/contract/topics.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { IconButton } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { localize } from '../../ui/localize.ts';
import { Note } from '../../ui/note.tsx';
import { Failure, Select } from './form.tsx';
import { indentJson } from './indent-json.ts';
import { messages } from './messages.ts';
import { type Column, countColumn, Table } from './table.tsx';
import { SCHEMA_TITLES, useSchemas } from './use-schemas.ts';

const MAX_ROWS = 500;

/** The versions of one subject, newest first. */
type Subject = [SchemaVersion, ...SchemaVersion[]];

function subjectsOf(versions: SchemaVersion[]): Subject[] {
  const subjects = new Map<string, Subject>();
  for (const each of versions) subjects.set(each.subject, [each, ...(subjects.get(each.subject) ?? [])]);
  return [...subjects.values()];
}

function SubjectDetail({ versions, onClose }: { versions: Subject; onClose(): void }): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const { subject, version, schema, references } = versions.find((each) => `${each.version}` === chosen) ?? versions[0];
  return (
    <aside className="message-detail schema-detail" aria-label={messages.schemas.schema}>
      <header>
        <h3 className="clip">{showControls(subject)}</h3>
        <span className="spacer" />
        <IconButton icon={X} label={messages.close} onClick={onClose} />
      </header>
      <Select
        aria-label={messages.schemas.version}
        value={`${version}`}
        options={versions.map((each) => [`${each.version}`, messages.schemas.versionWithId(each.version, each.id)])}
        onChoose={setChosen}
      />
      {references?.map((each) => (
        <p key={each.name} className="muted">
          {showControls(messages.schemas.reference(each.name, each.subject, each.version))}
        </p>
      ))}
      <pre className="code-block">{showControls(indentJson(schema) ?? schema)}</pre>
    </aside>
  );
}

export function SchemaList(): ReactNode {
  const { value: registry, error } = useSchemas();
  const [filter, setFilter] = useState('');
  const [open, setOpen] = useState<string>();
  const words = messages.schemas;
  const subjects = subjectsOf(registry?.versions ?? []);
  const matching = subjects.filter(([{ subject }]) => subject.toLowerCase().includes(filter.trim().toLowerCase()));
  const opened = subjects.find(([{ subject }]) => subject === open);
  const columns: Column<Subject>[] = [
    {
      title: words.subject,
      cell: ([{ subject }]) => (
        <button type="button" className="link" onClick={() => setOpen(subject)}>
          {showControls(subject)}
        </button>
      ),
    },
    { title: words.type, cell: ([{ schemaType }]) => SCHEMA_TITLES[schemaType] },
    countColumn(words.versions, (versions) => versions.length),
    { title: words.latestId, numeric: true, cell: ([{ id }]) => id },
  ];

  return (
    <>
      <div className="topics-bar">
        <input
          type="search"
          className="field topics-search"
          aria-label={words.filter}
          placeholder={words.filter}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
        <span className="spacer" />
        <span className="muted">{words.registry}</span>
        <code className="registry-address">{registry?.address}</code>
      </div>
      <Failure text={error} />
      {registry?.note && <Note tone="info">{localize(registry.note)}</Note>}
      {!registry && !error && <Empty title={messages.loading} />}
      {registry && subjects.length === 0 && <Empty title={words.none}>{words.noneHint}</Empty>}
      {subjects.length > 0 && matching.length === 0 && <Empty title={words.noMatch} />}
      {matching.length > 0 && (
        <div className="message-panes">
          <div className="topics-scroll topic-list">
            <Table
              label={words.title}
              columns={columns}
              rows={matching.slice(0, MAX_ROWS)}
              keyOf={([{ subject }]) => subject}
            />
            {matching.length > MAX_ROWS && <p className="muted">{words.more(matching.length - MAX_ROWS)}</p>}
          </div>
          {opened && <SubjectDetail key={open} versions={opened} onClose={() => setOpen(undefined)} />}
        </div>
      )}
    </>
  );
}
