import type { ReactNode } from 'react';
import { OtherHistoriesSection, RunsSection } from '../features/history/history-sections.tsx';
import { SocketsSection } from '../features/sockets/sockets-section.tsx';
import { openPipeline, runOf, useWorkspace } from '../state/workspace.ts';
import { fileName } from '../ui/format.ts';
import { SideRow, SideSection } from '../ui/side-section.tsx';
import { messages } from './messages.ts';
import { OpenButton } from './open-button.tsx';
import { PhaseMark } from './phase-badge.tsx';
import { TopicsSection } from './topics-section.tsx';

function PipelinesSection(): ReactNode {
  const { listed, files, runs, path: selected, past, topics } = useWorkspace();
  return (
    <SideSection title={messages.pipelines} action={<OpenButton />}>
      {listed.map(({ name, path }) => (
        <SideRow
          key={path}
          label={name || fileName(path)}
          tooltip={path}
          detail={<PhaseMark run={runOf(runs, path, name)} file={files.get(path)} />}
          current={path === selected && !past && !topics}
          onSelect={() => void openPipeline(path)}
        />
      ))}
    </SideSection>
  );
}

function ExamplesSection(): ReactNode {
  const examples = useWorkspace((workspace) => workspace.examples);
  return (
    <SideSection title={messages.examples}>
      {examples.map(({ path, title, about }) => (
        <SideRow key={path} label={title} tooltip={`${title}\n${about}`} onSelect={() => void openPipeline(path)} />
      ))}
    </SideSection>
  );
}

export function Sidebar(): ReactNode {
  return (
    <nav className="sidebar" aria-label={messages.sidebar} data-region>
      <PipelinesSection />
      <RunsSection />
      <OtherHistoriesSection />
      <TopicsSection />
      <SocketsSection />
      <ExamplesSection />
    </nav>
  );
}
