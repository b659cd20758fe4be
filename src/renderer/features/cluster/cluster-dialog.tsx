import { type ReactNode, useEffect, useState } from 'react';
import { type ClusterRemark, type ClusterTarget, describeRemark } from '../../../main/shared/runs/cluster.ts';
import { showControls } from '../../../main/shared/text/safe-text.ts';
import { call } from '../../api/bridge.ts';
import { onScreen } from '../../state/files.ts';
import { localize } from '../../ui/localize.ts';
import { showModal } from '../../ui/modals.tsx';
import { Note } from '../../ui/note.tsx';
import { Check, Labelled, TaskDialog, TextField } from '../topics/form.tsx';
import { messages } from './messages.ts';
import './cluster.css';

/** Only the master is remembered. A property may hold a secret. */
const STORAGE_KEY = 'weir.cluster.master';
const DEBOUNCE_MS = 250;
const TONES = { refusal: 'error', caution: 'warning', guarantee: 'info' } as const;

/** Weir's remarks on running the pipeline on this master. There are none until `master` is a valid address. */
function useForecast(path: string, master: string): ClusterRemark[] {
  const [remarks, setRemarks] = useState<ClusterRemark[]>([]);
  useEffect(() => {
    let current = true;
    const timer = setTimeout(async () => {
      const asked = call('runs.clusterForecast', { ...onScreen(path), cluster: { master, conf: [] } });
      const found = await asked.catch(() => []);
      if (current) setRemarks(found);
    }, DEBOUNCE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [path, master]);
  return remarks;
}

interface ClusterChoice {
  target: ClusterTarget;
  fresh: boolean;
}

interface ClusterDialogProps {
  path: string;
  onChoose(choice: ClusterChoice): void;
  onClose(): void;
}

function ClusterDialog({ path, onChoose, onClose }: ClusterDialogProps): ReactNode {
  const [master, setMaster] = useState(() => localStorage.getItem(STORAGE_KEY) ?? '');
  const [properties, setProperties] = useState('');
  const [fresh, setFresh] = useState(false);
  const remarks = useForecast(path, master);

  async function submit(): Promise<void> {
    const conf = properties.split('\n').flatMap((line) => line.trim() || []);
    await call('runs.checkCluster', { ...onScreen(path), cluster: { master, conf } });
    localStorage.setItem(STORAGE_KEY, master);
    onChoose({ target: { master, conf }, fresh });
  }

  const disabled = !master.trim() || remarks.some(({ kind }) => kind === 'refusal');
  return (
    <TaskDialog title={messages.title} action={messages.action} disabled={disabled} run={submit} onClose={onClose}>
      <p className="muted">{messages.intro}</p>
      <TextField
        label={messages.master}
        hint={messages.masterHint}
        placeholder="spark://HOST:7077"
        value={master}
        onText={setMaster}
      />
      <Labelled label={messages.properties} hint={messages.propertiesHint}>
        {(ids) => (
          <textarea
            className="field spark-properties"
            rows={2}
            spellCheck={false}
            placeholder="spark.cores.max=8"
            value={properties}
            onChange={({ target }) => setProperties(target.value)}
            {...ids}
          />
        )}
      </Labelled>
      <Check label={messages.fresh} checked={fresh} onToggle={setFresh} />
      {remarks.map((remark) => (
        <Note key={localize(describeRemark(remark))} tone={TONES[remark.kind]}>
          {showControls(localize(describeRemark(remark)))}
        </Note>
      ))}
    </TaskDialog>
  );
}

/** Asks for a cluster that can be reached and can run this pipeline. Returns undefined if the user cancels. */
export function askForCluster(path: string): Promise<ClusterChoice | undefined> {
  return showModal<ClusterChoice>((onClose, answer) => (
    <ClusterDialog path={path} onChoose={answer} onClose={onClose} />
  ));
}
