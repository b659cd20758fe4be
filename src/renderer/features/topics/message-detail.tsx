import { X } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { Field, InTopic, Message } from '../../../main/shared/contract/topics.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { IconButton } from '../../ui/button.tsx';
import { formatBytes } from '../../ui/format.ts';
import { Check } from './form.tsx';
import { indentJson } from './indent-json.ts';
import { Absent, timeOf } from './message-table.tsx';
import { messages } from './messages.ts';

function FieldBlock({ title, field }: { title: string; field: Field | null }): ReactNode {
  const [indent, setIndent] = useState(true);
  const indented = useMemo(() => (field && !field.cut ? indentJson(field.text) : undefined), [field]);
  return (
    <section className="stack" aria-label={title}>
      <header>
        <h4 className="caption">{title}</h4>
        {field && <span className="muted">{formatBytes(field.size)}</span>}
        {field?.hex && <i className="muted">{messages.hex}</i>}
        {field?.schema && <i className="muted">{messages.decodedWith(field.schema.format, field.schema.id)}</i>}
        <span className="spacer" />
        {indented && <Check label={messages.indent} checked={indent} onToggle={setIndent} />}
      </header>
      <pre className="code-block">
        {field?.size ? showControls((indent && indented) || field.text) : <Absent field={field} />}
      </pre>
      {field?.cut && <p className="muted">{messages.cut(formatBytes(field.size))}</p>}
    </section>
  );
}

/** It shows the table's short form at once, and fetches the rest if there is more. */
export function MessageDetail(props: InTopic & { preview: Message; onClose(): void }): ReactNode {
  const { connection, topic, preview, onClose } = props;
  const [full, setFull] = useState<Message | null>(null);
  useEffect(() => {
    const { partition, offset, key, value, headers } = preview;
    if (![key, value, ...headers.map((header) => header.value)].some((field) => field?.cut)) return;
    // If the request fails, the preview stays, and it already says that it is cut short.
    call('topics.message', { connection, topic, partition, offset }).then(setFull, () => {});
  }, [connection, topic, preview]);
  const message = full ?? preview;
  const headers = message.headers.map(
    ({ name, value }) => `${name}: ${value ? value.text + (value.cut ? '…' : '') : messages.null}`,
  );

  return (
    <aside className="message-detail" aria-label={messages.message}>
      <header>
        <h3 className="clip">{messages.place(message.partition, message.offset)}</h3>
        <span className="spacer" />
        <IconButton icon={X} label={messages.close} onClick={onClose} />
      </header>
      <p className="muted">
        {timeOf(message)} ({message.timestamp})
      </p>
      <FieldBlock title={messages.columns.key} field={message.key} />
      <FieldBlock title={messages.columns.value} field={message.value} />
      {headers.length > 0 && (
        <section className="stack" aria-label={messages.columns.headers}>
          <h4 className="caption">{messages.columns.headers}</h4>
          <pre className="code-block">{showControls(headers.join('\n'))}</pre>
        </section>
      )}
    </aside>
  );
}
