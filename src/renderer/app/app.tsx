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

/** Pane sizes are stored under their ids, so this one keeps the name that released versions gave it. */
const MAIN_PANE_ID = 'stage';
const HISTORY_POLL_MS = 3000;

/** What takes the middle of the window, above the timeline and the consoles. */
function MainPane(): ReactNode {
  return (
    <div className="main-pane">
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
    // This is wide enough for the row of dashes that `print` draws, even in the smallest window.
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
    { id: MAIN_PANE_ID, content: <MainPane />, min: 140 },
    { ...monitor, size: '27%' },
    { id: 'consoles', content: <Consoles />, size: '30%', min: 100 },
  ];
  return <Split id="middle" orientation="vertical" panes={enlarged ? [monitor] : panes} />;
}

/** The consoles stay, so that what is typed into a producer can be seen arriving. */
function Topics({ topic }: { topic?: string }): ReactNode {
  const main = (
    <div className="main-pane">
      <Banners />
      <TopicsView topic={topic} />
    </div>
  );
  const panes = [
    { id: MAIN_PANE_ID, content: main, min: 260 },
    { id: 'consoles', content: <Consoles />, size: '24%', min: 100 },
  ];
  return <Split id="topics" orientation="vertical" panes={panes} />;
}

/** This is separate from `App`, so that an edit does not render the whole window again. */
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
  usePoll(refreshHistories, HISTORY_POLL_MS);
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
