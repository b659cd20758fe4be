import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { InTopic, SchemaFormat } from '../../../main/shared/contract/topics.ts';
import { call } from '../../api/bridge.ts';
import { Check, Labelled, optionsOf, SelectField, TaskDialog, TextField } from './form.tsx';
import { partitionOptions, readInteger } from './inputs.ts';
import { messages } from './messages.ts';
import { registeredFormat, useSchemas } from './use-schemas.ts';

const PART_BYTES = 512 * 1024;

/** What to tell the person once the dialog has closed. */
export interface SendResult {
  tone: 'info' | 'warning';
  text: string;
}

interface SendingProps extends InTopic {
  onSent(result: SendResult): void;
  onClose(): void;
}

function readHeaders(text: string): [string, string][] {
  return text.split('\n').flatMap((line, at): [string, string][] => {
    if (line.trim() === '') return [];
    const colon = line.indexOf(':');
    if (colon < 0) throw new Error(messages.badHeader(at + 1));
    return [[line.slice(0, colon).trim(), line.slice(colon + 1).trim()]];
  });
}

export function ProduceDialog(props: SendingProps & { partitions: number }): ReactNode {
  const { connection, topic, partitions, onSent, onClose } = props;
  const [key, setKey] = useState('');
  const [value, setValue] = useState('');
  const [tombstone, setTombstone] = useState(false);
  const [headers, setHeaders] = useState('');
  const [partition, setPartition] = useState('');
  const [chosenKeyFormat, setKeyFormat] = useState<SchemaFormat | ''>();
  const [chosenValueFormat, setValueFormat] = useState<SchemaFormat | ''>();
  const { value: registry } = useSchemas(connection);
  const keyFormat = chosenKeyFormat ?? registeredFormat(registry, `${topic}-key`);
  const valueFormat = chosenValueFormat ?? registeredFormat(registry, `${topic}-value`);

  async function send(): Promise<void> {
    const message = { key: key || null, value: tombstone ? null : value, headers: readHeaders(headers) };
    const formats = { keyFormat: keyFormat || undefined, valueFormat: valueFormat || undefined };
    const place = await call('topics.produce', {
      connection,
      topic,
      ...message,
      ...formats,
      partition: readInteger(partition),
    });
    onSent({
      tone: 'info',
      text: messages.produced(place ? messages.place(place.partition, place.offset) : undefined),
    });
  }

  return (
    <TaskDialog title={messages.produceTitle(topic)} action={messages.send} run={send} onClose={onClose}>
      <Labelled label={messages.columns.value}>
        {(ids) => (
          <textarea
            {...ids}
            className="field mono"
            rows={5}
            spellCheck={false}
            disabled={tombstone}
            value={value}
            onChange={({ target }) => setValue(target.value)}
          />
        )}
      </Labelled>
      <Check label={messages.tombstone} checked={tombstone} onToggle={setTombstone} />
      <div className="field-pair">
        <TextField label={messages.columns.key} hint={messages.keyHint} value={key} onText={setKey} />
        <SelectField
          label={messages.columns.partition}
          value={partition}
          options={partitionOptions(partitions, messages.byKey)}
          onChoose={setPartition}
        />
      </div>
      {connection === undefined && (
        <div className="field-pair">
          <SelectField
            label={messages.keyFormat}
            value={keyFormat}
            options={optionsOf(messages.formats)}
            onChoose={setKeyFormat}
          />
          <SelectField
            label={messages.valueFormat}
            value={valueFormat}
            options={optionsOf(messages.formats)}
            onChoose={setValueFormat}
          />
        </div>
      )}
      <Labelled label={messages.columns.headers} hint={messages.headersHint}>
        {(ids) => (
          <textarea
            {...ids}
            className="field mono"
            rows={2}
            spellCheck={false}
            value={headers}
            onChange={({ target }) => setHeaders(target.value)}
          />
        )}
      </Labelled>
    </TaskDialog>
  );
}

function base64Of(part: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(part);
  });
}

/** Closing the dialog stops the upload after the part that is being sent. */
export function SendFileDialog({ connection, topic, onSent, onClose }: SendingProps): ReactNode {
  const [file, setFile] = useState<File>();
  const [separator, setSeparator] = useState<keyof typeof messages.separators>('');
  const [progress, setProgress] = useState<number>();
  const open = useRef(true);
  useEffect(() => {
    open.current = true;
    return () => {
      open.current = false;
    };
  }, []);

  async function send(chosen: File): Promise<void> {
    const { upload } = await call('topics.startUpload', { connection, topic, keySeparator: separator || undefined });
    for (let start = 0; ; start += PART_BYTES) {
      setProgress(start / (chosen.size || 1));
      const last = start + PART_BYTES >= chosen.size;
      const base64 = await base64Of(chosen.slice(start, start + PART_BYTES));
      const { sent, notUtf8 } = await call('topics.upload', { upload, base64, last });
      if (!last && open.current) continue;
      const outcome = (last ? messages.fileSent : messages.fileStopped)(sent, chosen.name);
      const tone = last && notUtf8 === 0 ? 'info' : 'warning';
      return onSent({ tone, text: outcome + (notUtf8 > 0 ? messages.notUtf8(notUtf8) : '') });
    }
  }

  return (
    <TaskDialog
      title={messages.sendFileTitle(topic)}
      action={messages.send}
      disabled={!file}
      run={() => send(file!).finally(() => setProgress(undefined))}
      onClose={onClose}
    >
      <Labelled label={messages.file} hint={messages.fileHint}>
        {(ids) => <input {...ids} type="file" onChange={({ target }) => setFile(target.files?.[0])} />}
      </Labelled>
      <SelectField
        label={messages.keys}
        value={separator}
        options={optionsOf(messages.separators)}
        onChoose={setSeparator}
      />
      {progress !== undefined && <progress aria-label={messages.sending} value={progress} />}
    </TaskDialog>
  );
}
