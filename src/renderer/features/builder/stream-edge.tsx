import { type Edge, type EdgeProps, getBezierPath, getSmoothStepPath } from '@xyflow/react';
import type { ReactNode } from 'react';
import { useNodeReport } from '../../state/batches.ts';
import type { Link } from './graph.ts';
import { messages } from './messages.ts';

export type Stream = Edge<Pick<Link, 'errors' | 'via'>, 'stream'>;

/** Heavier when records went along it in the selected batch. An error stream is dashed, and says what it is. */
export function StreamEdge(props: EdgeProps<Stream>): ReactNode {
  const { source, sourceX, sourceY, targetX, targetY, data } = props;
  const report = useNodeReport(source);
  const carried = (data?.errors ? report?.rejected : report?.output) ?? 0;
  const ends = { ...props, targetX: targetX - 5 };
  const [path, x, y] =
    data?.via === undefined
      ? getBezierPath(ends)
      : getSmoothStepPath({ ...ends, centerY: data.via, borderRadius: 10, offset: 15 });
  return (
    <g className="stream" data-errors={data?.errors} data-carried={carried > 0}>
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
