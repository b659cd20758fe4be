import { CircleDot } from 'lucide-react';
import type { ReactNode } from 'react';
import { SPARK_PREFIX } from '../../../main/shared/history/spark.ts';
import { openPastRun, useWorkspace } from '../../state/workspace.ts';
import { formatCompact } from '../../ui/format.ts';
import { SideRow, SideSection } from '../../ui/side-section.tsx';
import { recorderOf, useImports } from './imports.ts';
import { messages } from './messages.ts';

/** The real Spark jobs that have been imported. */
export function SparkSection(): ReactNode {
  const { histories, past, topics } = useWorkspace();
  const imports = useImports();
  const jobs = histories.filter(({ lacks }) => lacks !== undefined);
  if (jobs.length === 0) return null;

  return (
    <SideSection title={messages.jobs}>
      {jobs.map(({ name, batches }) => (
        <SideRow
          key={name}
          label={name.replace(SPARK_PREFIX, '')}
          tooltip={`${name}\n${messages.batches(batches)}`}
          current={!topics && past?.name === name}
          onSelect={() => void openPastRun(name)}
          detail={
            <>
              {recorderOf(imports, name) && (
                <CircleDot size={12} className="good" role="img" aria-label={messages.recordingIcon} />
              )}
              {formatCompact(batches)}
            </>
          }
        />
      ))}
    </SideSection>
  );
}
