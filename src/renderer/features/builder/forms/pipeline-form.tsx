import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { PIPELINE_TYPE } from '../../../../main/shared/pipeline/settings.ts';
import { call, useConnection } from '../../../api/bridge.ts';
import { translateSettings } from '../../translations/translate.ts';
import { setPipelineField } from '../document/fields.ts';
import { words } from '../edit-messages.ts';
import { edit, useShownDraft } from '../editing.ts';
import { type FormSetting, SettingsForm } from './settings-form.tsx';

const PRESENTATION: Record<string, Partial<FormSetting>> = {
  description: { long: 'prose' },
  master: { alwaysShown: true },
  setup: { long: 'script' },
};

/** Absent until they have been fetched. */
export const usePipelineSettings = create<Record<string, FormSetting> | undefined>(() => undefined);

async function fetchSettings(): Promise<void> {
  const settings = Object.entries(translateSettings(PIPELINE_TYPE, await call('drafts.settings', {})));
  usePipelineSettings.setState(
    Object.fromEntries(settings.map(([name, info]) => [name, { ...info, ...PRESENTATION[name] }])),
  );
}

export function PipelineForm({ document }: { document: PipelineDocument }): ReactNode {
  const settings = usePipelineSettings();
  const written = useShownDraft((draft) => draft?.editable) ?? document;
  const connected = useConnection((connection) => connection === 'connected');
  useEffect(() => {
    // The fetch fails only if the connection is lost, and this effect runs again on reconnecting.
    if (connected && !settings) fetchSettings().catch(() => undefined);
  }, [connected, settings]);
  if (!settings) return null;
  return (
    <section className="stack" aria-label={words.pipelineSettings}>
      <h3 className="caption">{words.pipelineSettings}</h3>
      <SettingsForm
        settings={settings}
        values={{ ...written }}
        context={{ fields: [] }}
        onChange={(name, value, typed) => edit((each) => setPipelineField(each, name, value), typed ? name : undefined)}
      />
    </section>
  );
}
