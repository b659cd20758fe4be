import { type EdgeChange, type NodeChange, type ReactFlowProps, useReactFlow } from '@xyflow/react';
import { type DragEvent, useMemo, useRef, useState } from 'react';
import { errorStreamOf, type Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { useWorkspace } from '../../../state/workspace.ts';
import { add, canGoBetween, connectOrRefuse, move, refusalOf } from '../actions.ts';
import type { Wire } from '../document/wiring.ts';
import { words } from '../edit-messages.ts';
import { openPicker, select, selection, showNotice, useEditing } from '../editing.ts';
import { TYPE_FORMAT } from '../palette/node-picker.tsx';
import { itemsOf } from './item-keys.ts';
import type { Stream } from './stream-edge.tsx';
import type { Item } from './use-items.ts';

type Gestures = ReactFlowProps<Item, Stream>;

const NOTHING: ReadonlyMap<string, Point> = new Map();
/** A drag from a port that ends within this many pixels of its start counts as a click on the port. */
const CLICK_TOLERANCE = 6;

function pointOf(event: { clientX: number; clientY: number } | TouchEvent): Point {
  const { clientX: x, clientY: y } = 'changedTouches' in event ? event.changedTouches[0]! : event;
  return { x, y };
}

function under({ x, y }: Point, selector: string): HTMLElement | undefined {
  return document.elementsFromPoint(x, y).find((element) => element.matches(selector)) as HTMLElement | undefined;
}

function setDropTarget(point: Point | undefined): void {
  const dropTarget = point && under(point, '[data-link]')?.dataset.link;
  if (dropTarget !== useEditing.getState().dropTarget) useEditing.setState({ dropTarget });
}

function takeDropTarget(): Wire | undefined {
  const { dropTarget } = useEditing.getState();
  setDropTarget(undefined);
  return itemsOf(dropTarget ? [dropTarget] : []).wires[0];
}

/** The half of a connection that a port stands for. */
function endAt(key: string, port: string | null | undefined): Partial<Wire> {
  const id = itemsOf([key]).nodes[0]!;
  return port === 'in' ? { to: id } : { stream: port === 'errors' ? errorStreamOf(id) : id };
}

function applySelection(changes: Iterable<NodeChange<Item> | EdgeChange<Stream>>): void {
  const picks = [...changes].filter((change) => change.type === 'select');
  if (picks.length === 0) return;
  const keys = new Set(selection());
  for (const { id, selected } of picks) keys[selected ? 'add' : 'delete'](id);
  select([...keys]);
}

/** What the mouse does on the canvas. `dragged` holds places that are not in the document until the drag ends. */
export function useGestures(): { dragged: ReadonlyMap<string, Point>; gestures: Gestures } {
  const flow = useReactFlow();
  const [dragged, setDragged] = useState(NOTHING);
  const wiring = useRef<{ end: Partial<Wire>; from: Point }>(undefined);

  const gestures = useMemo((): Gestures => {
    const placesOf = (items: Item[]): Map<string, Point> => new Map(items.map(({ id, position }) => [id, position]));
    const wireTo = (id: string): Wire => ({ stream: id, to: id, ...wiring.current?.end });
    const carriesType = ({ dataTransfer }: DragEvent): boolean => dataTransfer.types.includes(TYPE_FORMAT);

    return {
      onNodesChange: applySelection,
      onEdgesChange: applySelection,
      onNodeDrag(event, _item, items) {
        setDragged(placesOf(items));
        const [id] = itemsOf(items.length === 1 ? [items[0]!.id] : []).nodes;
        setDropTarget(id !== undefined && canGoBetween(id) ? pointOf(event) : undefined);
      },
      onNodeDragStop(_event, _item, items) {
        move(placesOf(items), takeDropTarget());
        setDragged(NOTHING);
      },
      onConnectStart(event, { nodeId, handleId }) {
        wiring.current = { end: endAt(nodeId!, handleId), from: pointOf(event) };
      },
      onNodeMouseEnter(_event, item) {
        if (wiring.current && item.type === 'card') showNotice(refusalOf(wireTo(item.data.node.id)));
      },
      onNodeMouseLeave: () => wiring.current && showNotice(undefined),
      isValidConnection: ({ source, sourceHandle, target }) =>
        !refusalOf({ ...endAt(source, sourceHandle), ...endAt(target, 'in') } as Wire),
      onConnectEnd(event, { toHandle, isValid }) {
        if (!wiring.current) return;
        const { end, from } = wiring.current;
        const point = pointOf(event);
        const port = isValid && toHandle ? endAt(toHandle.nodeId, toHandle.id) : undefined;
        const card = under(point, '.react-flow__node-card, [data-port]')?.closest('.react-flow__node');
        const id = card?.querySelector<HTMLElement>('[data-node]')?.dataset.node;
        const wire = port ? ({ ...end, ...port } as Wire) : id !== undefined && wireTo(id);
        wiring.current = undefined;
        if (Math.hypot(point.x - from.x, point.y - from.y) < CLICK_TOLERANCE) return;
        if (wire) connectOrRefuse(wire);
        else if (under(point, '.flow'))
          openPicker({ kind: 'type', ...end, at: flow.screenToFlowPosition(point) }, point);
      },
      onPaneClick: () => select([]),
      onDoubleClick(event) {
        const point = pointOf(event);
        const target = event.target as HTMLElement;
        const [wire] = itemsOf(target.dataset.link ? [target.dataset.link] : []).wires;
        if (!wire && !target.matches('.react-flow__pane')) return;
        openPicker({ kind: 'type', ...wire, at: flow.screenToFlowPosition(point) }, point);
      },
      onDragOver(event) {
        if (!carriesType(event)) return;
        event.preventDefault();
        setDropTarget(pointOf(event));
      },
      onDragLeave: () => setDropTarget(undefined),
      onDrop(event) {
        const info = useWorkspace.getState().catalog.get(event.dataTransfer.getData(TYPE_FORMAT));
        if (!info) return;
        event.preventDefault();
        setDropTarget(pointOf(event));
        const into = takeDropTarget();
        const { stream, to } = into ?? useEditing.getState().picker?.request ?? {};
        useEditing.setState({ picker: undefined });
        if (into && info.role !== 'transformation') showNotice(words.notBetween);
        else add(info, { kind: 'type', stream, to, at: flow.screenToFlowPosition(pointOf(event)) });
      },
    };
  }, [flow]);
  return { dragged, gestures };
}
