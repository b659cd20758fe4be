import { Background, getViewportForBounds, ReactFlow, type Rect, useReactFlow } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import { type FocusEvent, type ReactNode, useLayoutEffect, useMemo, useState } from 'react';
import type { PipelineDocument } from '../../../main/shared/pipeline.ts';
import { selectNode } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { useSize } from '../../ui/use-size.ts';
import { bestRows, fold } from './fold.ts';
import { boundsOf, CARD, type Drawing, draw } from './graph.ts';
import { messages } from './messages.ts';
import { type CardNode, NodeCard } from './node-card.tsx';
import { type Stream, StreamEdge } from './stream-edge.tsx';
import '@xyflow/react/dist/base.css';

const NODE_TYPES = { card: NodeCard };
const EDGE_TYPES = { stream: StreamEdge };
const PADDING = { x: '24px', top: '46px', bottom: '26px' } as const;
const SMALLEST_ZOOM = 0.1;

/** Nodes and edges depend on the drawing alone. Each card reads its own counts, so a batch lays nothing out again. */
function toFlow(drawing: Drawing): { nodes: CardNode[]; edges: Stream[]; bounds: Rect } {
  const { nodes, links } = drawing;
  return {
    bounds: boundsOf(drawing),
    nodes: nodes.map(({ node, position }) => ({
      id: node.id,
      type: 'card',
      position,
      data: { node },
      style: { pointerEvents: 'all' },
      ...CARD,
    })),
    edges: links.map(({ from, to, errors, via }, at) => ({
      id: String(at),
      type: 'stream',
      source: from,
      target: to,
      data: { errors, via },
      ariaLabel: messages.edge(from, to, errors),
    })),
  };
}

export function Flow({ document }: { document: PipelineDocument }): ReactNode {
  const flow = useReactFlow();
  const [frame, size] = useSize();
  const drawing = useMemo(() => draw(document), [document]);
  const rows = useMemo(() => bestRows(drawing, size.width), [drawing, size.width]);
  const { nodes, edges, bounds } = useMemo(() => toFlow(fold(drawing, rows)), [drawing, rows]);
  /** Once the person has panned or zoomed, the view is theirs until they ask for a fit. */
  const [moved, setMoved] = useState(false);
  const [ready, setReady] = useState(false);

  useLayoutEffect(() => {
    if (moved || !ready || size.width === 0) return;
    void flow.setViewport(getViewportForBounds(bounds, size.width, size.height, SMALLEST_ZOOM, 1, PADDING));
  }, [flow, bounds, size, moved, ready]);

  function zoom(change: () => unknown): void {
    setMoved(true);
    change();
  }

  function revealFocused({ target, currentTarget }: FocusEvent<HTMLElement>): void {
    const node = nodes.find(({ id }) => id === target.dataset.node);
    if (!node || !target.matches(':focus-visible')) return;
    const [card, view] = [target.getBoundingClientRect(), currentTarget.getBoundingClientRect()];
    if (!moved && card.left >= view.left && card.right <= view.right) return;
    void flow.setCenter(node.position.x + CARD.width / 2, node.position.y + CARD.height / 2, { zoom: flow.getZoom() });
  }

  return (
    <div ref={frame} className="flow" data-ready={ready && size.width > 0}>
      <ReactFlow
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        zoomOnDoubleClick={false}
        deleteKeyCode={null}
        panActivationKeyCode={null}
        minZoom={SMALLEST_ZOOM}
        attributionPosition="bottom-right"
        onInit={() => setReady(true)}
        onMove={(event) => event && setMoved(true)}
        onPaneClick={() => selectNode(undefined)}
        onFocus={revealFocused}
      >
        <Background gap={20} size={1.4} />
      </ReactFlow>
      <div className="flow-tools">
        <IconButton icon={Plus} label={messages.zoomIn} onClick={() => zoom(flow.zoomIn)} />
        <IconButton icon={Minus} label={messages.zoomOut} onClick={() => zoom(flow.zoomOut)} />
        <IconButton icon={Maximize} label={messages.fit} onClick={() => setMoved(false)} />
      </div>
    </div>
  );
}
