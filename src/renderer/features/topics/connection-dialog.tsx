import { Check as Tick, X } from 'lucide-react';
import { type ComponentProps, type MouseEvent, type ReactNode, useState } from 'react';
import { messageOf } from '../../../main/shared/errors.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import {
  type ConnectionReport,
  SASL_MECHANISMS,
  type SaslMechanism,
  type SavedConnection,
} from '../../../main/shared/topics/kafka-connection.ts';
import { call } from '../../api/bridge.ts';
import { Button } from '../../ui/button.tsx';
import { localize } from '../../ui/localize.ts';
import { Note } from '../../ui/note.tsx';
import { Check, Failure, SelectField, TaskDialog, TextField } from './form.tsx';
import { messages } from './messages.ts';

type TextName = 'name' | 'brokers' | 'caFile' | 'certFile' | 'keyFile' | 'passphraseEnv' | 'username' | 'passwordEnv';

interface Draft extends Record<TextName, string> {
  tls: boolean;
  verifyHostname: boolean;
  mechanism: SaslMechanism | '';
}

const VARIABLE = { pattern: '[A-Za-z_]\\w*', title: messages.variableRule };
const LOGINS: [Draft['mechanism'], string][] = [
  ['', messages.noLogin],
  ...SASL_MECHANISMS.map((mechanism): [SaslMechanism, string] => [mechanism, `SASL ${mechanism}`]),
];

function draftOf({ name = '', brokers = [], tls, sasl }: Partial<SavedConnection> = {}): Draft {
  const { caFile = '', certFile = '', keyFile = '', passphraseEnv = '', verifyHostname = true } = tls ?? {};
  const { mechanism = '', username = '', passwordEnv = '' } = sasl ?? {};
  const secured = { tls: tls !== undefined, caFile, certFile, keyFile, passphraseEnv, verifyHostname };
  return { name, brokers: brokers.join(', '), ...secured, mechanism, username, passwordEnv };
}

function connectionOf(draft: Draft): SavedConnection {
  const { name, brokers, mechanism, username, passwordEnv } = draft;
  // Windows puts quotes around a path that it copies.
  const filled = (text: string): string | undefined => text.trim().replace(/^"(.*)"$/, '$1') || undefined;
  const tls = {
    caFile: filled(draft.caFile),
    certFile: filled(draft.certFile),
    keyFile: filled(draft.keyFile),
    passphraseEnv: filled(draft.passphraseEnv),
    verifyHostname: draft.verifyHostname ? undefined : false,
  };
  return {
    name,
    brokers: [brokers],
    tls: draft.tls ? tls : undefined,
    sasl: mechanism ? { mechanism, username, passwordEnv } : undefined,
  };
}

function Report({ passed, failed, message }: ConnectionReport): ReactNode {
  return (
    <Note tone={failed ? 'error' : 'info'} alert>
      <ul className="test-steps">
        {passed.map((step) => (
          <li key={step} className="with-icon">
            <Tick size={14} className="good" role="img" aria-label={messages.passed} />
            {messages.steps[step]}
          </li>
        ))}
        {failed && (
          <li className="with-icon">
            <X size={14} className="danger" />
            <strong>{messages.failedAt(messages.steps[failed])}</strong>
          </li>
        )}
      </ul>
      {showControls(localize(message))}
    </Note>
  );
}

interface ConnectionDialogProps {
  /** The one to edit. */
  saved?: SavedConnection;
  onSaved(name: string): Promise<void>;
  onClose(): void;
}

export function ConnectionDialog({ saved, onSaved, onClose }: ConnectionDialogProps): ReactNode {
  const [draft, setDraft] = useState(() => draftOf(saved));
  const [tested, setTested] = useState<{ draft: Draft; report?: ConnectionReport; error?: string }>();
  // A result says nothing about a form that has changed since.
  const result = tested?.draft === draft ? tested : undefined;
  const testing = result && !result.report && !result.error;
  const change = (changes: Partial<Draft>): void => setDraft({ ...draft, ...changes });
  const field = (name: TextName): ComponentProps<typeof TextField> => ({
    label: messages[name],
    value: draft[name],
    onText: (text) => change({ [name]: text }),
  });

  async function test({ currentTarget }: MouseEvent<HTMLButtonElement>): Promise<void> {
    if (!currentTarget.form?.reportValidity()) return;
    setTested({ draft });
    const outcome = await call('connections.test', { connection: connectionOf(draft) }).then(
      (report) => ({ report }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    setTested((latest) => (latest?.draft === draft ? { draft, ...outcome } : latest));
  }

  async function save(): Promise<void> {
    const { name } = await call('connections.save', { connection: connectionOf(draft), replaces: saved?.name });
    await onSaved(name);
  }

  return (
    <TaskDialog
      title={saved ? messages.editConnection : messages.addConnection}
      action={messages.save}
      aside={
        <Button disabled={testing} onClick={test}>
          {testing ? messages.testing : messages.test}
        </Button>
      }
      run={save}
      onClose={onClose}
    >
      <div className="field-pair wide-second">
        <TextField {...field('name')} required maxLength={100} />
        <TextField {...field('brokers')} required placeholder={messages.brokersExample} />
      </div>
      <Check label={messages.tls} checked={draft.tls} onToggle={(tls) => change({ tls })} />
      {draft.tls && (
        <div className="field-pair">
          <TextField {...field('caFile')} placeholder={messages.caHint} />
          <Check
            label={messages.verifyHostname}
            checked={draft.verifyHostname}
            onToggle={(verifyHostname) => change({ verifyHostname })}
          />
          <TextField {...field('certFile')} required={draft.keyFile !== ''} placeholder={messages.mutualHint} />
          <TextField {...field('keyFile')} required={draft.certFile !== ''} placeholder={messages.mutualHint} />
          {(draft.keyFile || draft.passphraseEnv) && <TextField {...field('passphraseEnv')} {...VARIABLE} />}
        </div>
      )}
      <SelectField
        label={messages.login}
        value={draft.mechanism}
        options={LOGINS}
        onChoose={(mechanism) => change({ mechanism })}
      />
      {draft.mechanism && (
        <>
          <div className="field-pair">
            <TextField {...field('username')} required />
            <TextField {...field('passwordEnv')} {...VARIABLE} required placeholder="KAFKA_PASSWORD" />
          </div>
          <p className="muted">{messages.secretsHint}</p>
        </>
      )}
      {result?.report && <Report {...result.report} />}
      <Failure text={result?.error} />
    </TaskDialog>
  );
}
