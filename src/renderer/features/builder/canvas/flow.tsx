import { Background, getViewportForBounds, ReactFlow, SelectionMode, useReactFlow } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import { type FocusEvent, type ReactNode, useLayoutEffect, useState } from 'react';
import type { PipelineDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { IconButton } from '../../../ui/button.tsx';
import { useSize } from '../../../ui/use-size.ts';
import { CARD } from '../document/places.ts';
import { useEditable, useEditing } from '../editing.ts';
import { messages } from '../messages.ts';
import { onCanvasKey } from './canvas-keys.ts';
import { NodeCard } from './node-card.tsx';
import { NoteCard } from './note-card.tsx';
import { StreamEdge } from './stream-edge.tsx';
import { useClipboard } from './use-clipboard.ts';
import { useGestures } from './use-gestures.ts';
import { useItems } from './use-items.ts';
import '@xyflow/react/dist/base.css';
import './cards.css';

const NODE_TYPES = { card: NodeCard, note: NoteCard };
const EDGE_TYPES = { stream: StreamEdge };
const PADDING = { left: '62px', right: '28px', top: '48px', bottom: '20px' } as const;
const SMALLEST_ZOOM = 0.1;
/** Below this, a card that takes the focus is brought nearer. */
const READABLE_ZOOM = 0.45;
/** Below this, a card shows only its name and its counts, in larger type. */
const MIDDLE_ZOOM = 0.7;
/** Below this, a card shows only its name: the rest could not be read, and costs the most to draw. */
const FAR_ZOOM = 0.35;
const ADDING_KEYS = ['Shift', 'Control', 'Meta'];
const GRID: [number, number] = [2, 2];

function switchToManualView(event: unknown): void {
  if (event && !useEditing.getState().manualView) useEditing.setState({ manualView: true });
}

export function Flow({ document }: { document: PipelineDocument }): ReactNode {
  const flow = useReactFlow();
  const [frame, size] = useSize();
  const editable = useEditable();
  const { dragged, gestures } = useGestures();
  const { nodes, edges, bounds } = useItems(document, size.width, dragged);
  const manualView = useEditing((editing) => editing.manualView);
  const [ready, setReady] = useState(false);
  const [distance, setDistance] = useState<'near' | 'middle' | 'far'>('near');
  useClipboard(document);

  useLayoutEffect(() => {
    if (manualView || !ready || size.width === 0 || !bounds) return;
    void flow.setViewport(getViewportForBounds(bounds, size.width, size.height, SMALLEST_ZOOM, 1, PADDING));
  }, [flow, bounds, size, manualView, ready]);

  /** Zero steps means zoom to fit the whole pipeline. */
  function zoom(steps: number): void {
    useEditing.setState({ manualView: steps !== 0 });
    if (steps !== 0) void (steps > 0 ? flow.zoomIn() : flow.zoomOut());
  }

  function revealFocused({ target, currentTarget }: FocusEvent<HTMLElement>): void {
    const item = nodes.find(({ id }) => id === target.dataset.item);
    if (!item || !target.matches(':focus-visible')) return;
    const [card, view] = [target.getBoundingClientRect(), currentTarget.getBoundingClientRect()];
    const inside =
      card.left >= view.left && card.right <= view.right && card.top >= view.top && card.bottom <= view.bottom;
    const readable = flow.getZoom() >= READABLE_ZOOM;
    if (readable && (inside || !manualView)) return;
    switchToManualView(true);
    const { x, y } = item.position;
    void flow.setCenter(x + CARD.width / 2, y + CARD.height / 2, { zoom: readable ? flow.getZoom() : 0.8 });
  }

  return (
    <>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: it hears the keys of the cards within it */}
      <div
        ref={frame}
        className="flow"
        data-ready={ready && size.width > 0}
        data-distance={distance}
        tabIndex={-1}
        onKeyDown={(event) => onCanvasKey(event, nodes, zoom)}
        onFocus={revealFocused}
      >
        <ReactFlow
          {...gestures}
          nodes={nodes}
          edges={edges}
          nodeTypes={NODE_TYPES}
          edgeTypes={EDGE_TYPES}
          nodesDraggable={editable}
          nodesConnectable={editable}
          nodesFocusable={false}
          edgesFocusable={false}
          disableKeyboardA11y
          elevateNodesOnSelect={false}
          elevateEdgesOnSelect={false}
          connectOnClick={false}
          connectionRadius={28}
          nodeDragThreshold={4}
          snapToGrid
          snapGrid={GRID}
          selectionMode={SelectionMode.Partial}
          multiSelectionKeyCode={ADDING_KEYS}
          zoomOnDoubleClick={false}
          deleteKeyCode={null}
          panActivationKeyCode={null}
          minZoom={SMALLEST_ZOOM}
          attributionPosition="bottom-right"
          onInit={() => setReady(true)}
          onMove={(event, { zoom }) => {
            switchToManualView(event);
            setDistance(zoom < FAR_ZOOM ? 'far' : zoom < MIDDLE_ZOOM ? 'middle' : 'near');
          }}
        >
          <Background gap={20} size={1.4} />
        </ReactFlow>
      </div>
      <div className="flow-tools flow-zoom">
        <IconButton icon={Plus} label={messages.zoomIn} onClick={() => zoom(1)} />
        <IconButton icon={Minus} label={messages.zoomOut} onClick={() => zoom(-1)} />
        <IconButton icon={Maximize} label={messages.fit} onClick={() => zoom(0)} />
      </div>
    </>
  );
}
