import type { ReactNode } from 'react';
import { usePoll } from '../api/use-poll.ts';
import { Canvas } from '../features/builder/canvas.tsx';
import { Inspector } from '../features/builder/inspector.tsx';
import { ConsolePane } from '../features/console/console-pane.tsx';
import { BatchDetails } from '../features/monitor/batch-details.tsx';
import { BatchPill } from '../features/monitor/batch-pill.tsx';
import { Monitor } from '../features/monitor/monitor.tsx';
import { refreshHistories, selectNode } from '../state/workspace.ts';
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
      <Canvas>
        <BatchPill />
      </Canvas>
    </div>
  );
}

function Consoles(): ReactNode {
  const panes = (['left', 'right'] as const).map((side) => ({
    id: side,
    content: <ConsolePane side={side} />,
    min: 160,
  }));
  return <Split id="consoles" orientation="horizontal" panes={panes} />;
}

function Middle(): ReactNode {
  const panes = [
    { id: 'stage', content: <Stage />, min: 140 },
    { id: 'monitor', content: <Monitor />, size: '27%', min: 140 },
    { id: 'consoles', content: <Consoles />, size: '30%', min: 100 },
  ];
  return <Split id="middle" orientation="vertical" panes={panes} />;
}

export function App(): ReactNode {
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
    <Inspector>
      <BatchDetails />
    </Inspector>
  );

  return (
    <div className="app">
      <TopBar />
      <main>
        <Split
          id="columns"
          orientation="horizontal"
          panes={[
            { id: 'sidebar', content: <Sidebar />, size: 200, min: 150 },
            { id: 'middle', content: <Middle />, min: 480 },
            { id: 'inspector', content: inspector, size: Math.round(Math.min(340, innerWidth * 0.24)), min: 220 },
          ]}
        />
      </main>
      <StatusBar />
    </div>
  );
}
