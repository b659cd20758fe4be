import { Search, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Inquiry } from '../../../main/shared/history/inquiry.ts';
import { call } from '../../api/bridge.ts';
import { pickBatchId, useBatches } from '../../state/batches.ts';
import { attempt, openPastRun } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { messages } from '../../ui/messages.ts';
import { Modal, showModal } from '../../ui/modals.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { useCommands } from '../commands/registry.ts';
import { Answer } from './answer.tsx';
import { words } from './explorer-messages.ts';
import { BatchesQuestion, RunsQuestion, SearchQuestion, SqlQuestion } from './questions.tsx';
import { Retention } from './retention.tsx';
import './explorer.css';

type Tab = keyof typeof words.tabs;

const TABS = Object.entries(words.tabs).map(([id, label]) => ({ id: id as Tab, label }));

/** A batch of another run than the one being shown opens that run, with the pipeline as it was. */
async function showBatch(name: string, batchId: number): Promise<void> {
  const batch = await call('history.batch', { name, batchId });
  const { scope, runs } = useBatches.getState();
  if (!batch) return;
  if (batch.runId !== (scope?.runId ?? runs[0]?.runId)) await openPastRun(name, batch.runId);
  await pickBatchId(batchId);
}

function Page({ name, tab, close }: { name: string; tab: Tab; close(): void }): ReactNode {
  const [inquiry, ask] = useState<Inquiry>();
  const question = {
    search: <SearchQuestion ask={ask} />,
    failed: <BatchesQuestion only="failed" ask={ask} />,
    slow: <BatchesQuestion only="slow" ask={ask} />,
    runs: <RunsQuestion ask={ask} />,
    sql: <SqlQuestion ask={ask} />,
    retention: <Retention name={name} close={close} />,
  };
  function onBatch(batchId: number): void {
    close();
    void attempt(() => showBatch(name, batchId));
  }
  return (
    <>
      {question[tab]}
      {inquiry && <Answer name={name} inquiry={inquiry} onBatch={onBatch} />}
    </>
  );
}

function Explorer({ name, first, close }: { name: string; first: Tab; close(): void }): ReactNode {
  const [tab, setTab] = useState(first);
  const panel = useRef<HTMLDivElement>(null);
  useEffect(() => panel.current?.querySelector<HTMLElement>('.field, .button')?.focus(), []);
  return (
    <>
      <header>
        <h2 className="spacer clip">{words.title(name)}</h2>
        <IconButton icon={X} label={messages.close} onClick={close} />
      </header>
      <Tabs label={words.title(name)} items={TABS} active={tab} onSelect={setTab} />
      <div ref={panel} className="explorer-page" role="tabpanel" aria-label={words.tabs[tab]}>
        <Page key={tab} name={name} tab={tab} close={close} />
      </div>
    </>
  );
}

export function openExplorer(first: Tab): void {
  const name = useBatches.getState().scope?.name;
  if (name === undefined) return;
  void showModal((onClose) => (
    <Modal label={words.title(name)} className="explorer" onClose={onClose}>
      {(close) => <Explorer name={name} first={first} close={close} />}
    </Modal>
  ));
}

export function ExplorerButton(): ReactNode {
  const enabled = useBatches(({ runs }) => runs.length > 0);
  useCommands([
    { id: 'explore-history', title: words.open, menu: 'view', enabled, run: () => openExplorer('search') },
    { id: 'export-history', title: words.exportCommand, menu: 'file', enabled, run: () => openExplorer('retention') },
  ]);
  return enabled && <IconButton icon={Search} label={words.open} onClick={() => openExplorer('search')} />;
}
