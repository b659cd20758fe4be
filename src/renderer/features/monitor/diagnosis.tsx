import { Check, TriangleAlert } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Diagnosis } from '../../../main/shared/runs/diagnosis.ts';
import { call } from '../../api/bridge.ts';
import { useBatches } from '../../state/batches.ts';
import { Note } from '../../ui/note.tsx';
import { adviceText, causeText, verdictText } from './diagnosis-text.ts';
import { useQuery } from './use-query.ts';

const REFRESH_DELAY_MS = 1000;

/** The diagnosis of a run as it was after the batch `to`, or else as it is now. */
function useDiagnosis(runId: number | undefined, to?: number): Diagnosis | undefined {
  const name = useBatches(({ scope }) => scope?.name);
  const ask = useMemo(
    () =>
      name === undefined || runId === undefined ? undefined : () => call('monitor.diagnosis', { name, runId, to }),
    [name, runId, to],
  );
  return useQuery(ask, REFRESH_DELAY_MS) ?? undefined;
}

/** One line, for the status bar. `children` stand in until there is a batch to judge by. */
export function Health({ runId, children }: { runId: number | undefined; children: ReactNode }): ReactNode {
  const diagnosis = useDiagnosis(runId);
  if (!diagnosis) return children;
  const good = diagnosis.verdict === 'keepingUp';
  const text = [verdictText(diagnosis), causeText(diagnosis)].filter(Boolean).join(' · ');
  return (
    <span className={`with-icon ${good ? 'good' : 'warning'}`} title={[text, ...adviceText(diagnosis)].join('\n')}>
      {good ? <Check size={12} /> : <TriangleAlert size={12} />}
      <span className="clip">{text}</span>
    </span>
  );
}

/** The cause and what to try. It shows nothing while all is well, or beside a failure, which speaks for itself. */
export function DiagnosisNote({ runId, to }: { runId: number; to: number | undefined }): ReactNode {
  const diagnosis = useDiagnosis(runId, to);
  if (!diagnosis || diagnosis.verdict === 'keepingUp' || diagnosis.verdict === 'failed') return null;
  return (
    <Note tone={diagnosis.verdict === 'fallingBehind' ? 'warning' : 'info'}>
      <strong>{verdictText(diagnosis)}</strong>
      <p>{causeText(diagnosis)}</p>
      <ul className="advice">
        {adviceText(diagnosis).map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ul>
    </Note>
  );
}
