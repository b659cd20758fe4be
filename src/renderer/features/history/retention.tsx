import { Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { RetentionFacts } from '../../../main/shared/history/inquiry.ts';
import { formatDuration } from '../../../main/shared/text/duration.ts';
import { fileStem } from '../../../main/shared/text/file-names.ts';
import { call } from '../../api/bridge.ts';
import { forgetBatches } from '../../state/batches.ts';
import { openPipeline } from '../../state/files.ts';
import { attempt, refreshHistories, showResult, useWorkspace } from '../../state/workspace.ts';
import { Button } from '../../ui/button.tsx';
import { fileName, formatBytes, formatSince } from '../../ui/format.ts';
import { confirm } from '../../ui/modals.tsx';
import { choosePath } from '../files/choose-path.ts';
import { closeReplay } from '../replay/actions.tsx';
import { words } from './explorer-messages.ts';
import { useWork } from './use-work.tsx';

const EXTENSION = 'weir-history';

function RetentionSummary({
  facts: { usedBytes, batches, firstBatchId, firstKeptId, limits },
}: {
  facts: RetentionFacts;
}): ReactNode {
  const used = formatBytes(usedBytes);
  const lines = [
    [words.size, limits ? words.used(used, formatBytes(limits.bytes)) : used],
    [
      words.timings,
      firstBatchId && words.batchesSince(batches, formatSince(firstBatchId)),
      limits && words.upTo(limits.batches),
    ],
    [
      words.records,
      firstKeptId && words.since(formatSince(firstKeptId)),
      limits && words.forAge(formatDuration(limits.age)),
    ],
    [words.input, limits && words.inputUpTo(formatBytes(limits.inputBytes))],
  ];
  return (
    <>
      <dl className="facts kept">
        {lines.flatMap(([label, ...parts]) =>
          parts.some(Boolean)
            ? [<dt key={label}>{label}</dt>, <dd key={`${label}:`}>{parts.filter(Boolean).join(' · ')}</dd>]
            : [],
        )}
      </dl>
      {limits && <p className="muted">{words.limitsHint}</p>}
    </>
  );
}

async function deleteHistory(name: string): Promise<void> {
  await call('history.delete', { name });
  closeReplay();
  const { path, listed, examples } = useWorkspace.getState();
  await openPipeline(path ?? (listed[0] ?? examples[0]!).path);
  forgetBatches();
  await refreshHistories();
  showResult(words.deleted(name));
}

/** Shows how much of a history is kept, and lets the user export or delete it. */
export function Retention({ name, close }: { name: string; close(): void }): ReactNode {
  const [facts, setFacts] = useState<RetentionFacts | null>(null);
  const [records, setRecords] = useState(true);
  const { busy, begin, status } = useWork();
  useEffect(() => void attempt(async () => setFacts(await call('history.retention', { name }))), [name]);

  async function exportIt(): Promise<void> {
    const filters = [{ name: words.exportTitle, extensions: [EXTENSION] }];
    const path = await choosePath({
      kind: 'save',
      title: words.exportTitle,
      start: `${fileStem(name)}.${EXTENSION}`,
      filters,
    });
    if (path === null) return;
    begin(async () => {
      const written = await call('history.export', { name, path, records });
      if (!written) return undefined;
      const { bytes, withoutInput } = written;
      return [
        words.saved(fileName(path), formatBytes(bytes)),
        ...(withoutInput > 0 ? [words.withoutInput(withoutInput)] : []),
      ].join(' ');
    });
  }

  async function deleteIt(): Promise<void> {
    if (!(await confirm(words.deleteQuestion(name), words.deleteAction, <p>{words.deleteBody}</p>))) return;
    begin(() => deleteHistory(name).then(() => void close()));
  }

  return (
    <>
      {facts && <RetentionSummary facts={facts} />}
      <h3 className="caption">{words.exportTitle}</h3>
      <p>{words.exportHint}</p>
      <div className="row">
        <Button primary disabled={busy} onClick={() => void exportIt()}>
          {words.export}
        </Button>
        <label className="check">
          <input type="checkbox" checked={records} onChange={({ target }) => setRecords(target.checked)} />
          {words.withRecords}
        </label>
      </div>
      <h3 className="caption">{words.deleteTitle}</h3>
      <p>{words.deleteHint}</p>
      <div className="row">
        <Button icon={Trash2} disabled={busy} onClick={() => void deleteIt()}>
          {words.delete}
        </Button>
      </div>
      {status}
    </>
  );
}
