import { FlaskConical } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { StreamPreview } from '../../../main/shared/contract/preview.ts';
import { errorStreamOf, type NodeDocument } from '../../../main/shared/pipeline/pipeline.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { attempt, type OpenFile, shownFile, useWorkspace } from '../../state/workspace.ts';
import { Button } from '../../ui/button.tsx';
import { formatCount } from '../../ui/format.ts';
import { NodeErrorText } from '../../ui/node-error.tsx';
import { Note } from '../../ui/note.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { Samples } from '../builder/inspector/samples.tsx';
import { ProblemList } from '../builder/problems/problem-list.tsx';
import { ensureTrusted } from '../files/trust.tsx';
import { messages } from './messages.ts';
import { SampleEditor } from './sample-editor.tsx';
import { sourcesOf } from './samples.ts';
import { usePreview } from './store.ts';
import { saveAsTest } from './tests.tsx';
import './preview.css';

function Records({ title, batch }: { title: string; batch: StreamPreview['batches'][number] | undefined }): ReactNode {
  return (
    <section className="preview-records" aria-label={title}>
      <h4>
        <span className="clip">{title}</span> <span className="muted number">{batch && formatCount(batch.total)}</span>
      </h4>
      <div tabIndex={batch && batch.total > 5 ? 0 : undefined}>
        {batch ? (
          <Samples samples={batch.records} total={batch.total} filter="" />
        ) : (
          <p className="muted">{messages.didNotFire}</p>
        )}
      </div>
    </section>
  );
}

function Results({ file, node }: { file: OpenFile; node: NodeDocument }): ReactNode {
  const { streams, errors, warnings, log, fault } = usePreview();
  const isOutput = useWorkspace(({ catalog }) => catalog.get(node.type)?.role === 'output');
  const [picked, pick] = useState<number>();
  if (fault) return <Note tone="error">{fault}</Note>;
  if (!streams) return <p className="muted">{messages.working}</p>;

  const [output, rejected] = [streams.get(node.id), streams.get(errorStreamOf(node.id))];
  const inputs = isOutput ? [] : [...new Set(node.inputs)].filter((name) => streams.has(name));
  const shown = [output, ...inputs.map((name) => streams.get(name))];
  // Batches with no input or output are hidden. They exist only to advance time to a window's next slide.
  const nonEmptyBatches = [...(shown.find(Boolean)?.batches.keys() ?? [])].filter((at) =>
    shown.some((stream) => stream?.batches[at]?.total),
  );
  const firstResult = nonEmptyBatches.find((at) => output?.batches[at]?.total);
  const at =
    picked !== undefined && nonEmptyBatches.includes(picked) ? picked : (firstResult ?? nonEmptyBatches[0] ?? 0);
  const shownErrors = errors.filter((error) => error.node === node.id || (!output && error.fatal));
  const shownWarnings = warnings.filter((warning) => warning.node === node.id);

  return (
    <>
      {shownErrors.slice(0, 3).map((error, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two records may fail in the very same way
        <Note key={index} tone={error.fatal ? 'error' : 'warning'}>
          <NodeErrorText error={error} named={error.node !== node.id} />
          {error.fatal && error.record !== undefined && index === 0 && <p>{messages.wouldFail}</p>}
        </Note>
      ))}
      {shownWarnings.length > 0 && <ProblemList problems={shownWarnings} />}
      {nonEmptyBatches.length > 1 && (
        <Tabs
          label={messages.batches}
          items={nonEmptyBatches.map((batch) => ({ id: String(batch), label: messages.batch(batch + 1) }))}
          active={String(at)}
          onSelect={(id) => pick(Number(id))}
        />
      )}
      {/* What an edit changes comes first, so that a small window shows it without scrolling. */}
      {output && <Records title={isOutput ? messages.wouldWrite : messages.output} batch={output.batches[at]} />}
      {!output && shownErrors.length === 0 && <p className="muted">{messages.blocked}</p>}
      {rejected?.batches[at]?.total ? <Records title={messages.errorStream} batch={rejected.batches[at]} /> : null}
      {inputs.map((name) => (
        <Records
          key={name}
          title={inputs.length > 1 ? messages.inputFrom(name) : messages.input}
          batch={streams.get(name)!.batches[at]}
        />
      ))}
      {log && (
        <details>
          <summary className="muted">{messages.log}</summary>
          <pre className="code-block">{showControls(log)}</pre>
        </details>
      )}
      {output && nonEmptyBatches.length > 0 && (
        <Button icon={FlaskConical} onClick={() => void attempt(() => saveAsTest(file, node.id))}>
          {messages.saveAsTest}
        </Button>
      )}
    </>
  );
}

/** A sample for each of a node's sources, and what the node takes in and gives out for it. */
export function NodePreview({ node: id }: { node: string }): ReactNode {
  const file = useWorkspace(shownFile);
  const catalog = useWorkspace((workspace) => workspace.catalog);
  const node = file?.document?.nodes.find((each) => each.id === id);
  if (!file?.document || !node) return null;
  const sources = sourcesOf(file.document, id, ({ type }) => catalog.get(type)?.role === 'source');

  return (
    <section className="stack node-preview" aria-label={messages.preview}>
      {!file.trusted ? (
        <>
          <p className="muted">{messages.untrusted}</p>
          <Button onClick={() => void attempt(() => ensureTrusted(file.path))}>{messages.trust}</Button>
        </>
      ) : sources.length === 0 ? (
        <p className="muted">{messages.unconnected}</p>
      ) : (
        <>
          {sources.map((source) => (
            <SampleEditor key={source.id} file={file} source={source} />
          ))}
          <Results file={file} node={node} />
        </>
      )}
    </section>
  );
}
