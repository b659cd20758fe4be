import type { ReactNode } from 'react';
import { usePoll } from '../api/use-poll.ts';
import { Canvas } from '../features/builder/canvas/canvas.tsx';
import { Inspector } from '../features/builder/inspector/inspector.tsx';
import { messages as commandMessages } from '../features/commands/messages.ts';
import { openPalette, PALETTE_KEYS } from '../features/commands/palette.tsx';
import { useCommands } from '../features/commands/registry.ts';
import { ConsolePane } from '../features/console/console-pane.tsx';
import { DropZone } from '../features/files/drop-zone.tsx';
import { useFileCommands } from '../features/files/file-commands.ts';
import { BatchDetails } from '../features/monitor/batch-details.tsx';
import { BatchPill } from '../features/monitor/batch-pill.tsx';
import { useEnlarged } from '../features/monitor/enlarging.tsx';
import { Monitor } from '../features/monitor/monitor.tsx';
import { useTestCommands } from '../features/preview/tests.tsx';
import { WithReplay } from '../features/replay/replay-panel.tsx';
import { SparkJobOr } from '../features/spark/spark-job.tsx';
import { TopicsView } from '../features/topics/topics-view.tsx';
import { refreshHistories, selectNode, useWorkspace } from '../state/workspace.ts';
import { Modals } from '../ui/modals.tsx';
import { Split } from '../ui/split.tsx';
import { Banners } from './banners.tsx';
import { focusRegion } from './regions.ts';
import { Sidebar } from './sidebar.tsx';
import { StatusBar } from './status-bar.tsx';
import { TopBar } from './top-bar.tsx';
import { useKey } from './use-key.ts';
import './app.css';

const HISTORY_REST_MS = 3000;

/** What takes the middle of the window, above the timeline and the consoles. */
function Stage(): ReactNode {
  return (
    <div className="stage">
      <Banners />
      <SparkJobOr>
        <Canvas>
          <BatchPill />
        </Canvas>
      </SparkJobOr>
    </div>
  );
}

function Consoles(): ReactNode {
  const panes = (['left', 'right'] as const).map((side) => ({
    id: side,
    content: <ConsolePane side={side} />,
    // In the smallest window, this keeps the rule that `print` draws on one row.
    size: side === 'right' ? '53%' : undefined,
    min: 160,
  }));
  return <Split id="consoles" orientation="horizontal" panes={panes} />;
}

function Middle(): ReactNode {
  const enlarged = useEnlarged();
  const heading = (
    <>
      <Banners />
      <BatchPill />
    </>
  );
  const monitor = { id: 'monitor', content: <Monitor heading={heading} />, min: 140 };
  const panes = [
    { id: 'stage', content: <Stage />, min: 140 },
    { ...monitor, size: '27%' },
    { id: 'consoles', content: <Consoles />, size: '30%', min: 100 },
  ];
  return <Split id="middle" orientation="vertical" panes={enlarged ? [monitor] : panes} />;
}

/** The consoles stay, so that what is typed into a producer can be seen arriving. */
function Topics({ topic }: { topic?: string }): ReactNode {
  const stage = (
    <div className="stage">
      <Banners />
      <TopicsView topic={topic} />
    </div>
  );
  const panes = [
    { id: 'stage', content: stage, min: 260 },
    { id: 'consoles', content: <Consoles />, size: '24%', min: 100 },
  ];
  return <Split id="topics" orientation="vertical" panes={panes} />;
}

/** Apart from `App`, so that an edit does not draw the whole window again. */
function Commands(): ReactNode {
  useFileCommands();
  useTestCommands();
  useCommands([{ id: 'palette', title: commandMessages.search, keys: PALETTE_KEYS, menu: 'view', run: openPalette }]);
  // A console keeps Ctrl+K for itself.
  useKey(({ key }) => key === 'F1', openPalette);
  return null;
}

export function App(): ReactNode {
  const topics = useWorkspace((workspace) => workspace.topics);
  usePoll(refreshHistories, HISTORY_REST_MS);
  useKey(
    ({ key }) => key === 'F6',
    ({ shiftKey }) => focusRegion(shiftKey ? -1 : 1),
  );
  useKey(
    ({ key, target }) =>
      key === 'Escape' && (target as Element).matches(':is(.canvas, .inspector) :not(input), .inspector'),
    () => selectNode(undefined),
  );
  const inspector = (
    <WithReplay>
      <Inspector>
        <BatchDetails />
      </Inspector>
    </WithReplay>
  );
  const panes = [
    { id: 'sidebar', content: <Sidebar />, size: 200, min: 150 },
    { id: 'middle', content: topics ? <Topics {...topics} /> : <Middle />, min: 480 },
    { id: 'inspector', content: inspector, size: '22%', min: 220 },
  ];

  return (
    <div className="app">
      <TopBar />
      <main>
        <Split id="columns" orientation="horizontal" panes={topics ? panes.slice(0, 2) : panes} />
      </main>
      <StatusBar />
      <Commands />
      <DropZone />
      <Modals />
    </div>
  );
}
