import { Fragment, type ReactNode } from 'react';
import { Group, Panel, Separator, useDefaultLayout } from 'react-resizable-panels';
import { PaneBoundary } from './pane-boundary.tsx';

interface Pane {
  id: string;
  content: ReactNode;
  /** Pixels, or a percentage as text. Without it, the pane takes what is left. */
  size?: number | string;
  min: number;
}

interface SplitProps {
  /** The sizes are kept under this name. */
  id: string;
  orientation: 'horizontal' | 'vertical';
  panes: Pane[];
}

export function Split({ id, orientation, panes }: SplitProps): ReactNode {
  const { defaultLayout, onLayoutChanged } = useDefaultLayout({
    id,
    panelIds: panes.map((pane) => `${id}-${pane.id}`),
    storage: localStorage,
    onlySaveAfterUserInteractions: true,
  });
  return (
    <Group orientation={orientation} defaultLayout={defaultLayout} onLayoutChanged={onLayoutChanged}>
      {panes.map((pane, at) => (
        <Fragment key={pane.id}>
          {at > 0 && <Separator className="split-line" />}
          <Panel
            id={`${id}-${pane.id}`}
            defaultSize={pane.size}
            minSize={pane.min}
            groupResizeBehavior={typeof pane.size === 'number' ? 'preserve-pixel-size' : 'preserve-relative-size'}
            style={{ overflow: 'hidden' }}
          >
            <PaneBoundary>{pane.content}</PaneBoundary>
          </Panel>
        </Fragment>
      ))}
    </Group>
  );
}
