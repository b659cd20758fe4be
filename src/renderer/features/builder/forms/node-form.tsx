import { ArrowUpDown, Plus, X } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import type { NodeInfo } from '../../../../main/shared/pipeline/node-info.ts';
import { ERROR_POLICIES, errorStreamOf, type NodeDocument } from '../../../../main/shared/pipeline/pipeline.ts';
import { shownBatch, useBatches } from '../../../state/batches.ts';
import { own } from '../../../state/own.ts';
import { IconButton } from '../../../ui/button.tsx';
import { ConnectionTest } from '../../connection-test/connection-test.tsx';
import { usePreviewFields } from '../../preview/store.ts';
import { below } from '../canvas/toolbar.tsx';
import { setNodeField } from '../document/fields.ts';
import { changeInputs, disconnect } from '../document/wiring.ts';
import { words } from '../edit-messages.ts';
import { edit, openPicker, useEditable, useShownDraft } from '../editing.ts';
import { type FieldPath, fieldsIn } from '../editor/input-fields.ts';
import { messages } from '../messages.ts';
import { type FormSetting, SettingsForm } from './settings-form.tsx';

/** A type with no more settings than this shows them all. */
const FEW = 3;

function Inputs({ node: { id, inputs = [] }, info }: { node: NodeDocument; info?: NodeInfo }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const most = info?.inputs.max ?? 0;
  if (most === 0 && inputs.length === 0) return null;

  function remove(stream: string): void {
    frame.current?.focus();
    edit((document) => disconnect(document, { stream, to: id }));
  }
  return (
    <div ref={frame} className="node-inputs" tabIndex={-1}>
      <span className="muted">{words.inputs}</span>
      {[...new Set(inputs)].map((stream) => (
        <span key={stream} className="input-row">
          <span className="clip">{stream}</span>
          <IconButton icon={X} label={words.disconnect(stream)} onClick={() => remove(stream)} />
        </span>
      ))}
      {most === 2 && inputs.length === 2 && (
        <IconButton
          icon={ArrowUpDown}
          label={words.swapInputs}
          onClick={() => edit((document) => changeInputs(document, id, (both) => both.toReversed()))}
        />
      )}
      {inputs.length < most && (
        <IconButton
          icon={Plus}
          label={words.addInput}
          onClick={(event) => {
            frame.current?.focus();
            openPicker({ kind: 'connection', to: id }, below(event));
          }}
        />
      )}
    </div>
  );
}

/** The fields of the node's input records: from the preview if there is one, and otherwise from the selected batch. */
function useInputFields({ id, inputs = [] }: NodeDocument): FieldPath[] {
  const previewed = [...usePreviewFields(id), ...usePreviewFields(id, 1)];
  const reports = useBatches((state) => shownBatch(state)?.detail?.nodes);
  if (previewed.length > 0) return previewed.map(({ path }) => path);
  return fieldsIn(inputs.flatMap((input) => own(reports, input)?.samples ?? []));
}

/** The form's settings for a type: its own, and `onError`, whose default is to route once the errors are read. */
export function formSettings(info: NodeInfo | undefined, errorsRead = false): Record<string, FormSetting> {
  const declared = Object.entries(info?.settings ?? {});
  const fallback = errorsRead && !info?.diverts ? 'route' : info?.defaultOnError;
  const onError = { kind: 'choice', choices: ERROR_POLICIES, required: false, literal: true } as const;
  return {
    ...Object.fromEntries(
      declared.map(([name, setting]) => [name, { ...setting, alwaysShown: declared.length <= FEW }]),
    ),
    onError: { ...onError, help: messages.onError, default: fallback },
  };
}

export function NodeForm({ node, info }: { node: NodeDocument; info?: NodeInfo }): ReactNode {
  const editable = useEditable();
  const errorsRead = useShownDraft((draft) =>
    draft?.document?.nodes.some(({ inputs }) => inputs?.includes(errorStreamOf(node.id))),
  );
  const { brokers, connection } = node;
  const known = brokers === undefined && (connection === undefined || typeof connection === 'string');
  return (
    <section className="stack" aria-label={messages.settings}>
      {editable && <Inputs node={node} info={info} />}
      <SettingsForm
        node={node.id}
        settings={formSettings(info, errorsRead)}
        values={node}
        context={{ fields: useInputFields(node), cluster: known ? { connection } : undefined }}
        onChange={(name, value, typed) =>
          edit((document) => setNodeField(document, node.id, name, value), typed ? `${node.id}.${name}` : undefined)
        }
      />
      {editable && info?.testable && <ConnectionTest node={node} />}
    </section>
  );
}
