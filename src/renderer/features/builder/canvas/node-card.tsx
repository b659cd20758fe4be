import { Handle, type Node, type NodeProps, Position } from '@xyflow/react';
import { memo, type ReactNode } from 'react';
import type { NodeRole } from '../../../../main/shared/pipeline/node-info.ts';
import { errorStreamOf, type NodeDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import type { NoticeLevel } from '../../../../main/shared/runs/run.ts';
import { formatCompact } from '../../../ui/format.ts';
import { localize } from '../../../ui/localize.ts';
import { TONE_ICONS } from '../../../ui/note.tsx';
import { usePreview } from '../../preview/store.ts';
import { NodeChanges } from '../../replay/change-badge.tsx';
import { words } from '../edit-messages.ts';
import { openPicker } from '../editing.ts';
import { messages } from '../messages.ts';
import { RoleIcon } from '../nodes/role-icon.tsx';
import { mainSetting, namedAfterType } from '../nodes/setting-text.ts';
import { type NodeFacts, STATUS_TONES, useNode } from '../nodes/use-node.ts';
import { useItemFocus } from './use-item-focus.ts';

/** `entry` is true for the card that gets the focus when Tab enters the canvas. */
export type CardNode = Node<{ node: NodeDocument; entry: boolean }, 'card'>;

/** Until a batch has passed through the node, `previewed` says what it gives for the preview's sample. */
function counts({ info, report }: NodeFacts, previewed: number | undefined): string {
  if (!report) return previewed === undefined ? messages.noCounts : messages.previewed(formatCompact(previewed));
  if (!report.fired) return messages.notFired;
  const [input, output] = [formatCompact(report.input), formatCompact(report.output)];
  if (info?.role === 'source') return messages.out(output);
  return info?.role === 'output' ? messages.in(input) : `${input} → ${output}`;
}

function aside({ guarantee, report }: NodeFacts): string | undefined {
  if (guarantee) return messages.guarantees[guarantee];
  if (report?.lag !== undefined) return messages.lag(formatCompact(report.lag));
  return report?.stateSize === undefined ? undefined : messages.kept(formatCompact(report.stateSize));
}

/** The node's most important problem or status, for its card. The inspector shows all of them. */
function flagOf(
  { problems, failure, status, report }: NodeFacts,
  onSample: string | undefined,
): { tone: NoticeLevel; text: string } | undefined {
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) return { tone: 'error', text: messages.problemCount(errors) };
  if (failure) return { tone: 'error', text: messages.failed };
  if (onSample) return { tone: 'warning', text: onSample };
  if (status && status.state !== 'ok') return { tone: STATUS_TONES[status.state], text: localize(status.text) };
  if (report?.rejected) return { tone: 'warning', text: messages.rejected(formatCompact(report.rejected)) };
  if (problems.length > 0) return { tone: 'warning', text: messages.warningCount(problems.length) };
  return status && { tone: 'info', text: localize(status.text) };
}

/** Every card has all three ports, so that an invalid connection can be drawn too. */
function Ports({ id, role, open }: { id: string; role?: NodeRole; open: boolean }): ReactNode {
  const ports = [
    { name: 'in', position: Position.Left, usable: role !== 'source', request: { to: id } },
    { name: 'out', position: Position.Right, usable: role !== 'output', request: { stream: id } },
    { name: 'errors', position: Position.Right, usable: true, request: { stream: errorStreamOf(id) } },
  ] as const;
  return ports.map(({ name, position, usable, request }) => (
    <Handle
      key={name}
      id={name}
      type={name === 'in' ? 'target' : 'source'}
      position={position}
      isConnectable={open && usable}
      data-port={name}
      data-usable={open && usable}
      title={words.ports[name]}
      onClick={({ clientX: x, clientY: y }) => openPicker({ kind: 'type', ...request }, { x, y })}
    />
  ));
}

function Card({ id, data: { node, entry }, selected, isConnectable }: NodeProps<CardNode>): ReactNode {
  const facts = useNode(node);
  const ref = useItemFocus<HTMLButtonElement>(id);
  const { info, report } = facts;
  const previewed = usePreview(({ streams }) =>
    streams?.get(node.id)?.batches.reduce((sum, batch) => sum + (batch?.total ?? 0), 0),
  );
  const onSample = usePreview(({ errors, warnings }) => {
    if (errors.some((error) => error.fatal && error.node === node.id)) return messages.failsOnSample;
    return warnings.some((warning) => warning.node === node.id) ? messages.fieldAbsent : undefined;
  });
  const setting = mainSetting(node, info);
  const flag = flagOf(facts, onSample);
  const FlagIcon = flag && TONE_ICONS[flag.tone];
  const moved = report?.fired && report.input + report.output > 0;

  return (
    <>
      <button
        type="button"
        className="card"
        data-node={node.id}
        data-tone={flag?.tone}
        aria-pressed={selected}
        data-item={id}
        ref={ref}
        tabIndex={entry ? 0 : -1}
      >
        <span className="card-row">
          <RoleIcon role={info?.role} />
          <strong className="clip">{node.id}</strong>{' '}
          {!namedAfterType(node) && <span className="card-type clip muted">{node.type}</span>}
        </span>{' '}
        <span
          className={`card-setting clip muted ${setting ? 'mono' : 'card-summary'}`}
          title={setting || info?.summary}
        >
          {setting || info?.summary}
        </span>{' '}
        <span className="card-row card-counts number">
          <span className={moved ? 'card-moved' : 'muted'}>{counts(facts, previewed)}</span>{' '}
          <span className="card-aside clip muted">{aside(facts)}</span>
        </span>{' '}
        <NodeChanges node={node.id} />
        {FlagIcon && (
          <span className="card-flag with-icon" title={flag.text}>
            <FlagIcon size={12} />
            <span className="clip">{flag.text}</span>
          </span>
        )}
      </button>
      <Ports id={node.id} role={info?.role} open={isConnectable} />
    </>
  );
}

export const NodeCard = memo(Card);
