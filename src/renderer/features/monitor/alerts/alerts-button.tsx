import { Bell, BellOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { AlertRules } from '../../../../main/shared/runs/alerts.ts';
import { IconButton } from '../../../ui/button.tsx';
import { Dialog } from '../../../ui/dialog.tsx';
import { formatSpan } from '../../../ui/format.ts';
import { Note } from '../../../ui/note.tsx';
import { useCommands } from '../../commands/registry.ts';
import { messages } from './messages.ts';
import { readRules, writeRules } from './rules.ts';

const SPANS = [0, 1, 10, 30, 60, 300, 900, 3600].map((seconds) => seconds * 1000);

export function AlertsButton(): ReactNode {
  const [draft, setDraft] = useState<AlertRules>();
  const [permission, setPermission] = useState(globalThis.Notification?.permission);
  const open = (): void => setDraft(readRules());
  useCommands([{ id: 'alerts', title: `${messages.alerts}…`, menu: 'run', run: open }]);

  function save(): void {
    writeRules(draft!);
    // A browser asks only in answer to a click.
    if (permission === 'default') void Notification.requestPermission().then(setPermission);
  }

  return (
    <>
      <IconButton icon={permission === 'granted' ? Bell : BellOff} label={messages.alerts} onClick={open} />
      {draft && (
        <Dialog title={messages.alerts} action={messages.save} onConfirm={save} onClose={() => setDraft(undefined)}>
          <p className="muted">{messages.about}</p>
          {permission === 'denied' && <Note tone="warning">{messages.blocked}</Note>}
          <label className="alert-rule">
            {messages.onFailure}
            <input
              type="checkbox"
              checked={draft.failure}
              onChange={({ target }) => setDraft({ ...draft, failure: target.checked })}
            />
          </label>
          {(['delay', 'silence'] as const).map((rule) => (
            <label key={rule} className="alert-rule">
              {rule === 'delay' ? messages.onDelay : messages.onSilence}
              <select
                className="field"
                value={draft[rule]}
                onChange={({ target }) => setDraft({ ...draft, [rule]: Number(target.value) })}
              >
                {SPANS.map((span) => (
                  <option key={span} value={span}>
                    {span === 0 ? messages.off : formatSpan(span)}
                  </option>
                ))}
              </select>
            </label>
          ))}
        </Dialog>
      )}
    </>
  );
}
