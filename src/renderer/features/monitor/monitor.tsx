import { type ReactNode, useState } from 'react';
import { useBatches } from '../../state/batches.ts';
import { errorCount, hasNoNodes, isActive, shownFile, shownRun, useWorkspace } from '../../state/workspace.ts';
import { Empty } from '../../ui/empty.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { Dashboard } from '../dashboard/dashboard.tsx';
import { ExplorerButton } from '../history/explorer.tsx';
import { ReplayButton } from '../replay/replay-button.tsx';
import { AlertsButton } from './alerts/alerts-button.tsx';
import { BatchTable } from './batch-table.tsx';
import { Cores } from './cores.tsx';
import { EnlargeButton, useEnlarged } from './enlarging.tsx';
import { messages } from './messages.ts';
import { Statistics } from './statistics/statistics.tsx';
import { Timeline } from './timeline/timeline.tsx';
import './monitor.css';

type Tab = keyof typeof messages.tabs;

const TABS = Object.entries(messages.tabs).map(([id, label]) => ({ id: id as Tab, label }));

function NoBatches({ tab }: { tab: Tab }): ReactNode {
  const { loaded, fault } = useBatches();
  const hint = useWorkspace((workspace) => {
    if (workspace.past) return messages.emptyRun;
    if (isActive(shownRun(workspace))) return messages.firstBatch;
    if (hasNoNodes(shownFile(workspace))) return messages.buildFirst;
    return errorCount(shownFile(workspace)) > 0 ? messages.fixFirst : messages.pressRun[tab];
  });
  const ended = useWorkspace(({ past }) => past !== undefined);
  if (fault) return <Empty title={messages.unreadable}>{fault}</Empty>;
  return loaded && <Empty title={ended ? messages.noneRan : messages.noBatches}>{hint}</Empty>;
}

/** `heading` is shown above the monitor while it is enlarged and hides the canvas. */
export function Monitor({ heading }: { heading: ReactNode }): ReactNode {
  const enlarged = useEnlarged();
  const [tab, setTab] = useState<Tab>('timeline');
  const [onlyWithData, setOnlyWithData] = useState(false);
  const empty = useBatches(({ batches }) => batches.length === 0);
  const scope = useBatches((state) => JSON.stringify(state.scope));
  const content = {
    timeline: <Timeline />,
    statistics: <Statistics />,
    batches: <BatchTable onlyWithData={onlyWithData} />,
    cores: <Cores />,
    dashboard: <Dashboard />,
  };

  return (
    <section className="monitor" aria-label={messages.monitor} data-region data-enlarged={enlarged}>
      {enlarged && <div className="monitor-heading">{heading}</div>}
      <header>
        <Tabs label={messages.monitor} items={TABS} active={tab} onSelect={setTab} />
        <div className="monitor-tools">
          {tab === 'batches' && !empty && (
            <label className="check">
              <input
                type="checkbox"
                checked={onlyWithData}
                onChange={({ target }) => setOnlyWithData(target.checked)}
              />
              {messages.onlyWithData}
            </label>
          )}
          <ReplayButton />
          <ExplorerButton />
          <AlertsButton />
          <EnlargeButton />
        </div>
      </header>
      <div key={scope} className="monitor-body" role="tabpanel" aria-label={messages.tabs[tab]}>
        {empty ? <NoBatches tab={tab} /> : content[tab]}
      </div>
    </section>
  );
}
