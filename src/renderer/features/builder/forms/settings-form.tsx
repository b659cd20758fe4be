import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { SettingInfo } from '../../../../main/shared/pipeline/settings.ts';
import { showControls } from '../../../../main/shared/text/safe-text.ts';
import { own } from '../../../state/own.ts';
import { IconButton } from '../../../ui/button.tsx';
import { oneLine } from '../document/serialize.ts';
import { words } from '../edit-messages.ts';
import { useEditable, useShownDraft } from '../editing.ts';
import type { FormContext } from './controls.tsx';
import { SettingField, type SettingFieldProps } from './setting-field.tsx';
import './forms.css';

export type FormSetting = SettingInfo & Pick<SettingFieldProps, 'long' | 'literal'> & { alwaysShown?: boolean };

interface FormProps {
  node?: string;
  settings: Record<string, FormSetting>;
  /** The node or the pipeline, as written. */
  values: Record<string, unknown>;
  context: FormContext;
  onChange(name: string, value: unknown, typed?: boolean): void;
}

function ReadOnly({ settings, values }: FormProps): ReactNode {
  return (
    <dl className="stack">
      {Object.entries(settings).map(([name, { help }]) => {
        const value = own(values, name);
        if (value === undefined) return null;
        return (
          <div key={name} title={help}>
            <dt className="muted">{name}</dt>
            <dd>
              <pre className="code-block">{typeof value === 'string' ? showControls(value) : oneLine(value)}</pre>
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

/** What is needed or written comes first and the rest is folded away. Nothing moves while the form is open. */
function Fields({ node, settings, values, context, onChange }: FormProps): ReactNode {
  const names = Object.keys(settings);
  const [first] = useState(() =>
    names.filter((name) => settings[name]!.required || settings[name]!.alwaysShown || Object.hasOwn(values, name)),
  );
  const rest = names.filter((name) => !first.includes(name));
  const faulty = useShownDraft(
    useShallow((draft) => draft?.problems.flatMap((each) => (each.node === node ? (each.setting ?? []) : [])) ?? []),
  );
  const [opened, setOpened] = useState(false);
  const unknown = [...new Set(faulty)].filter((name) => !names.includes(name) && Object.hasOwn(values, name));

  function field(name: string): ReactNode {
    const info = settings[name]!;
    return (
      <SettingField
        key={name}
        {...{ node, name, info, context, long: info.long, literal: info.literal }}
        value={own(values, name)}
        onChange={(value, typed) => onChange(name, value, typed)}
      />
    );
  }

  return (
    <>
      {unknown.map((name) => (
        <div key={name} className="input-row">
          <code className="clip danger">{`${name}: ${oneLine(values[name])}`}</code>
          <IconButton icon={X} label={words.removeSetting(name)} onClick={() => onChange(name, undefined)} />
        </div>
      ))}
      {first.map(field)}
      {rest.length > 0 && (
        <details
          className="more-settings"
          open={opened || rest.some((name) => faulty.includes(name))}
          onToggle={({ currentTarget }) => setOpened(currentTarget.open)}
        >
          <summary className="muted">{words.moreSettings(rest.length)}</summary>
          {opened && <div className="settings">{rest.map(field)}</div>}
        </details>
      )}
    </>
  );
}

export function SettingsForm(props: FormProps): ReactNode {
  return (
    <div className="settings" data-draft>
      {useEditable() ? <Fields {...props} /> : <ReadOnly {...props} />}
    </div>
  );
}
