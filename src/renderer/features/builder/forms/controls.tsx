import { FileSearch, FolderOpen } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import type { SettingInfo } from '../../../../main/shared/pipeline/settings.ts';
import { choiceFor } from '../../../../main/shared/pipeline/settings.ts';
import { call } from '../../../api/bridge.ts';
import { attempt } from '../../../state/workspace.ts';
import { IconButton } from '../../../ui/button.tsx';
import { folderOf } from '../../../ui/format.ts';
import { choosePath } from '../../files/choose-path.ts';
import { words } from '../edit-messages.ts';
import { editedPath } from '../editing.ts';
import { Editor } from '../editor/editor.tsx';
import { type FieldPath, fieldNames } from '../editor/input-fields.ts';
import { parseJson, portablePath, textFor, valueFor } from './setting-value.ts';

/** Where a form's fields get their suggestions from. */
export interface FormContext {
  /** The fields seen in the node's input. */
  fields: FieldPath[];
  /** Whose topics to offer. Absent when the window cannot tell which cluster that is. */
  cluster?: { connection?: string };
}

export interface ControlProps {
  id: string;
  name: string;
  info: SettingInfo;
  value: unknown;
  /** Consecutive changes with `typed` set are undone as one step. */
  onChange(value: unknown, typed?: boolean): void;
  /** Absent until the current text has been checked. */
  problems?: Problem[];
  invalid: boolean;
  context: FormContext;
  /** For text: a paragraph, or statements in JavaScript. */
  long?: 'prose' | 'script';
}

/** Keeps the text as it was typed, such as `a, `, for as long as the document holds the value that it parses to. */
function useTyped({ info: { kind }, value, onChange }: ControlProps): [string, (text: string) => void] {
  const [typed, setTyped] = useState<string>();
  const current = typed !== undefined && JSON.stringify(valueFor(kind, typed)) === JSON.stringify(value);
  function type(text: string): void {
    setTyped(text);
    onChange(valueFor(kind, text), true);
  }
  return [current ? typed : textFor(kind, value), type];
}

function placeholderOf({ kind, default: fallback, example }: SettingInfo): string | undefined {
  const given = textFor(kind, fallback);
  if (given !== '') return words.automatic(given);
  return example === undefined ? undefined : words.like(textFor(kind, example));
}

function attributesOf({ id, name, invalid }: ControlProps): Record<string, string | boolean> {
  return { id, 'aria-label': name, 'aria-describedby': `${id}-help`, 'aria-invalid': invalid };
}

async function suggestionsFor({ info: { picks }, context: { fields, cluster } }: ControlProps): Promise<string[]> {
  if (picks === 'field') return fieldNames(fields);
  if (picks === 'connection') return (await call('connections.list', {})).map(({ name }) => name);
  if (picks !== 'topic' || !cluster) return [];
  return (await call('topics.list', cluster)).map(({ name }) => name).filter((name) => !name.startsWith('__'));
}

function TextInput(props: ControlProps): ReactNode {
  const { id, info, long, onChange } = props;
  const { picks } = info;
  const [text, type] = useTyped(props);
  const [offers, setOffers] = useState<string[]>([]);
  const [tall] = useState(long === 'prose' || text.includes('\n'));
  const shared = { ...attributesOf(props), placeholder: placeholderOf(info), value: text, spellCheck: false };
  if (tall) return <textarea {...shared} className="field" rows={2} onChange={({ target }) => type(target.value)} />;

  const browses = picks === 'folder' || picks === 'file';
  const earlier = info.kind === 'list' ? text.replace(/[^,，\s]*$/, '') : '';
  async function browse(kind: 'folder' | 'file'): Promise<void> {
    const pipeline = editedPath()!;
    const chosen = await choosePath({ kind, start: folderOf(pipeline) });
    if (chosen) onChange(portablePath(chosen, pipeline));
  }
  return (
    <>
      <input
        {...shared}
        className="field"
        autoComplete="off"
        list={picks && !browses ? `${id}-offers` : undefined}
        // A cluster that cannot be reached has nothing to offer, and the name can still be typed.
        onFocus={() => suggestionsFor(props).then(setOffers, () => setOffers([]))}
        onChange={({ target }) => type(target.value)}
      />
      <datalist id={`${id}-offers`}>
        {offers.map((offer) => (
          <option key={offer} value={earlier + offer} />
        ))}
      </datalist>
      {browses && (
        <IconButton
          icon={picks === 'folder' ? FolderOpen : FileSearch}
          label={words.browse[picks]}
          onClick={() => attempt(() => browse(picks))}
        />
      )}
    </>
  );
}

function Code(props: ControlProps): ReactNode {
  const { id, name, info, long, problems, context } = props;
  const [text, type] = useTyped(props);
  const json = info.kind === 'json';
  return (
    <>
      <Editor
        language={json ? 'json' : long === 'script' ? long : 'function'}
        label={name}
        describedBy={`${id}-help`}
        placeholder={placeholderOf(info)}
        value={text}
        problems={problems}
        fields={context.fields}
        onChange={type}
      />
      {json && /^\s*["[{]/.test(text) && parseJson(text) === undefined && <p className="warning">{words.notJson}</p>}
    </>
  );
}

function Select(props: ControlProps): ReactNode {
  const { info, value, onChange } = props;
  const [chosen, fallback] = [textFor('choice', choiceFor(value, info)), textFor('choice', info.default)];
  const choices = [...new Set([...(info.choices ?? []), chosen])].filter((choice) => choice !== '');
  return (
    <select
      {...attributesOf(props)}
      className="field"
      value={chosen || fallback}
      onChange={({ target }) => onChange([fallback, ''].includes(target.value) ? undefined : target.value)}
    >
      {fallback === '' && <option value="">{words.unset}</option>}
      {choices.map((choice) => (
        <option key={choice} value={choice}>
          {choice === fallback ? words.automatic(choice) : choice}
        </option>
      ))}
    </select>
  );
}

export function Checkbox(props: ControlProps): ReactNode {
  const { info, value, onChange } = props;
  return (
    <input
      {...attributesOf(props)}
      type="checkbox"
      checked={String(value ?? info.default) === 'true'}
      onChange={({ target: { checked } }) => onChange(checked === info.default ? undefined : checked)}
    />
  );
}

export function Variable(props: ControlProps & { variable: string }): ReactNode {
  const { info, variable, onChange } = props;
  return (
    <input
      {...attributesOf(props)}
      className="field mono"
      placeholder={words.variableName}
      spellCheck={false}
      value={variable}
      onChange={({ target: { value: env } }) => onChange(info.secret && env === '' ? undefined : { env }, true)}
    />
  );
}

export function Control(props: ControlProps): ReactNode {
  const { kind } = props.info;
  if (kind === 'choice') return <Select {...props} />;
  return kind === 'code' || kind === 'json' || props.long === 'script' ? <Code {...props} /> : <TextInput {...props} />;
}
