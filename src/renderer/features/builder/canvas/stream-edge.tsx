import { type Edge, type EdgeProps, getBezierPath, getSmoothStepPath } from '@xyflow/react';
import type { ReactNode } from 'react';
import { useNodeReport } from '../../../state/batches.ts';
import { CARD } from '../document/places.ts';
import { useEditing } from '../editing.ts';
import { messages } from '../messages.ts';
import type { Link } from './graph.ts';

export type Stream = Edge<Pick<Link, 'from' | 'errors' | 'via'>, 'stream'>;

/** How far a port sticks out of its card. */
const PORT_REACH = 10;

/** The height at which a connection runs back to the left: above its target, or else below both cards. */
function wayBack(sourceY: number, targetY: number): number {
  const clear = CARD.height / 2 + 15;
  return targetY - sourceY > CARD.height ? targetY - clear : Math.max(sourceY, targetY) + clear + 12;
}

/** Heavier when records went along it in the selected batch. An error stream is dashed, and says what it is. */
export function StreamEdge(props: EdgeProps<Stream>): ReactNode {
  const { id, selected, sourceY, targetY, data } = props;
  const [sourceX, targetX] = [props.sourceX - PORT_REACH, props.targetX + PORT_REACH];
  const report = useNodeReport(data!.from);
  const isDropTarget = useEditing(({ dropTarget }) => dropTarget === id);
  const carried = (data?.errors ? report?.rejected : report?.output) ?? 0;
  const ends = { ...props, sourceX, targetX: targetX - 5 };
  const via = data?.via ?? (targetX < sourceX ? wayBack(sourceY, targetY) : undefined);
  const [path, x, y] =
    via === undefined
      ? getBezierPath(ends)
      : getSmoothStepPath({ ...ends, centerY: via, borderRadius: 10, offset: 15 });
  return (
    <g className="stream" data-errors={data?.errors} data-carried={carried > 0} data-chosen={selected || isDropTarget}>
      <path className="stream-reach" d={path} data-link={id} />
      <path className="stream-line" d={path} />
      <circle cx={sourceX} cy={sourceY} r={3} />
      <path d={`M${targetX + 1} ${targetY}l-7 -4v8z`} />
      {data?.errors && (
        <text x={x} y={y + 3}>
          {messages.errorStream}
        </text>
      )}
    </g>
  );
}
