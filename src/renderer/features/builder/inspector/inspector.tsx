import { CopyPlus, Trash2, UnfoldHorizontal, X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { SPARK_PREFIX } from '../../../../main/shared/history/spark.ts';
import type { NodeDocument, PipelineDocument, Problem } from '../../../../main/shared/pipeline/pipeline.ts';
import { useBatches } from '../../../state/batches.ts';
import { selectNode, shownFile, useWorkspace } from '../../../state/workspace.ts';
import { Button, IconButton } from '../../../ui/button.tsx';
import { localize } from '../../../ui/localize.ts';
import { Note } from '../../../ui/note.tsx';
import { Tabs } from '../../../ui/tabs.tsx';
import { NodePreview } from '../../preview/node-preview.tsx';
import { PipelineTests } from '../../preview/tests.tsx';
import { duplicateSelected, removeSelected, toggleWide } from '../actions.ts';
import { itemsOf } from '../canvas/item-keys.ts';
import { words } from '../edit-messages.ts';
import { focusCanvas, type NodeView, useEditable, useEditing, useShownDocument, useShownDraft } from '../editing.ts';
import { formSettings, NodeForm } from '../forms/node-form.tsx';
import { NodeName } from '../forms/node-name.tsx';
import { PipelineForm, usePipelineSettings } from '../forms/pipeline-form.tsx';
import { messages } from '../messages.ts';
import { RoleIcon } from '../nodes/role-icon.tsx';
import { namedAfterType } from '../nodes/setting-text.ts';
import { type NodeFacts, STATUS_TONES, useNode } from '../nodes/use-node.ts';
import { ProblemList } from '../problems/problem-list.tsx';
import { NodeRecords } from './node-records.tsx';
import './inspector.css';

/** The problems that no field of the form shows. */
function problemsWithoutField(fields: object | undefined, node: string | undefined, problems: Problem[]): Problem[] {
  return problems.filter((each) => each.node !== node || !Object.hasOwn(fields ?? {}, each.setting ?? ''));
}

const VIEWS: NodeView[] = ['preview', 'batch'];

/**
 * The selected batch's records while there are any, until a node is edited: then what the edit would give. The view
 * stays as other nodes are selected, so that an edit can be followed downstream, until a batch is picked or a run
 * starts.
 */
function NodeData({ node, facts }: { node: NodeDocument; facts: NodeFacts }): ReactNode {
  const batchKey = useBatches(({ picked, runs }) => `${picked?.batchId} ${runs[0]?.runId}`);
  const chosen = useEditing(({ data }) => (data?.batchKey === batchKey ? data.view : undefined));
  const choose = (view: NodeView): void => useEditing.setState({ data: { view, batchKey } });
  const written = JSON.stringify(node);
  const before = useRef(written);
  useLayoutEffect(() => {
    if (before.current !== written) choose('preview');
    before.current = written;
  });
  const view = chosen ?? (facts.report !== undefined || facts.failure !== undefined ? 'batch' : 'preview');
  return (
    <section className="node-data stack">
      <Tabs
        label={words.data}
        active={view}
        items={VIEWS.map((id) => ({ id, label: words.views[id] }))}
        onSelect={choose}
      />
      {view === 'preview' ? <NodePreview node={node.id} /> : <NodeRecords node={node} facts={facts} />}
    </section>
  );
}

function WideButton(): ReactNode {
  const wide = useEditing((editing) => editing.wide);
  return <IconButton icon={UnfoldHorizontal} label={words.widen} aria-pressed={wide} onClick={toggleWide} />;
}

function NodeInspector({ node }: { node: NodeDocument }): ReactNode {
  const facts = useNode(node);
  const { info, guarantee, status } = facts;
  const editable = useEditable();
  /** A renamed node keeps its form, and with it the focus. */
  const [renamed, setRenamed] = useState<{ id: string; key: string }>();
  const key = renamed?.id === node.id ? renamed.key : `${node.id}.${renamed?.id}`;
  const problems = problemsWithoutField(editable ? formSettings(info) : undefined, node.id, facts.problems);
  return (
    <>
      <header>
        <div className="inspector-title">
          <RoleIcon role={info?.role} />
          {editable ? (
            <NodeName key={key} id={node.id} onRenamed={(id) => setRenamed({ id, key })} />
          ) : (
            <h2 className="clip">{node.id}</h2>
          )}
          {editable && <IconButton icon={CopyPlus} label={words.duplicate} onClick={duplicateSelected} />}
          {editable && <IconButton icon={Trash2} label={words.remove} onClick={removeSelected} />}
          {editable && <WideButton />}
          <IconButton icon={X} label={messages.closeNode} onClick={() => selectNode(undefined)} />
        </div>
        <p className="muted">
          <strong>
            {[!namedAfterType(node) && node.type, guarantee && messages.guarantees[guarantee]]
              .filter(Boolean)
              .join(' · ')}
          </strong>{' '}
          {info?.summary}
        </p>
      </header>
      {status && <Note tone={STATUS_TONES[status.state]}>{localize(status.text)}</Note>}
      <NodeForm key={`${key}.${node.type}`} node={node} info={info} />
      {problems.length > 0 && <ProblemList problems={problems} />}
      {editable ? (
        <NodeData key={`${key}.data`} node={node} facts={facts} />
      ) : (
        <NodeRecords node={node} facts={facts} />
      )}
    </>
  );
}

/** For a note, a connection, or several things. */
function SelectionActions(): ReactNode {
  const selected = useEditing((editing) => editing.selected);
  if (!useEditable() || selected.length === 0) return null;
  const copies = itemsOf(selected).wires.length < selected.length;
  return (
    <section className="selection-actions">
      <span className="spacer number">{words.selected(selected.length)}</span>
      {copies && <IconButton icon={CopyPlus} label={words.duplicate} onClick={duplicateSelected} />}
      <Button icon={Trash2} onClick={removeSelected}>
        {words.remove}
      </Button>
    </section>
  );
}

function Overview({ document, children }: { document: PipelineDocument; children: ReactNode }): ReactNode {
  const example = useWorkspace((workspace) => shownFile(workspace)?.example);
  const all = useShownDraft((draft) => draft?.problems);
  const settings = usePipelineSettings();
  const editable = useEditable();
  const broken = useShownDraft((draft) => draft?.broken);
  // An empty canvas and the view of broken JSON show their own explanations.
  const problems =
    document.nodes.length > 0 && !broken
      ? problemsWithoutField(editable ? settings : undefined, undefined, all ?? [])
      : [];
  return (
    <>
      <SelectionActions />
      <header>
        <div className="inspector-title">
          <h2>{example?.title ?? document.name}</h2>
          {editable && <WideButton />}
        </div>
        <p className="muted">{document.description ?? (document.nodes.length > 0 && messages.pickNode)}</p>
      </header>
      {problems.length > 0 && (
        <section className="stack">
          <h3 className="caption">{messages.problems}</h3>
          <ProblemList problems={problems} named />
        </section>
      )}
      {example && (
        <section className="stack">
          <h3 className="caption">{messages.whatToTry}</h3>
          <p className="what-to-try">{example.about}</p>
        </section>
      )}
      {children}
      <PipelineForm document={document} />
      {document.nodes.length > 0 && <PipelineTests />}
    </>
  );
}

/** Esc in a form goes back to its node on the canvas. */
function onKeyDown(event: KeyboardEvent): void {
  if (event.key !== 'Escape' || event.defaultPrevented || event.nativeEvent.isComposing) return;
  if ((event.target as Element).matches('[type="search"]')) return;
  event.preventDefault();
  focusCanvas();
}

/** The selected node. With none, the pipeline as a whole, and then `children`. */
export function Inspector({ children }: { children: ReactNode }): ReactNode {
  const shown = useShownDocument();
  const broken = useShownDraft((draft) => draft?.broken);
  const path = useWorkspace((workspace) => workspace.path);
  const id = useWorkspace((workspace) => workspace.node);
  const json = useEditing((editing) => editing.json);
  const isSparkJob = useWorkspace(({ past }) => past?.name.startsWith(SPARK_PREFIX));
  // While JSON is being typed it is often broken for a moment. The last form stays, inert, so that it does not flicker.
  const document = broken && !json ? undefined : shown;
  const node = document?.nodes.find((each) => each.id === id);
  const wide = useEditing((editing) => editing.wide) && document !== undefined;
  const pane = useRef<HTMLElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: whatever is shown next starts at its top
  useLayoutEffect(() => void pane.current?.scrollTo(0, 0), [path, id]);
  function content(): ReactNode {
    if (node) return <NodeInspector key={path} node={node} />;
    if (broken && !document && !isSparkJob)
      return (
        <>
          <p className="muted">{messages.noSettings}</p>
          {children}
        </>
      );
    if (!document || isSparkJob) return children;
    return (
      <Overview key={path} document={document}>
        {children}
      </Overview>
    );
  }
  return (
    <aside
      ref={pane}
      className="inspector"
      aria-label={messages.inspector}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a pane that scrolls must be reachable by the keyboard
      tabIndex={0}
      data-region
      onKeyDown={onKeyDown}
    >
      <div className="inspector-content" data-wide={wide} inert={broken && json}>
        {content()}
      </div>
    </aside>
  );
}
