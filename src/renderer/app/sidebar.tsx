import { FilePlus, FolderOpen, Plug, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { chooseAndOpen, closePipeline, newPipeline } from '../features/files/actions.tsx';
import { messages as fileMessages } from '../features/files/messages.ts';
import { GalleryButton } from '../features/gallery/gallery.tsx';
import { messages as gallery } from '../features/gallery/messages.ts';
import { OtherHistoriesSection, RunsSection } from '../features/history/history-sections.tsx';
import { SocketsSection } from '../features/sockets/sockets-section.tsx';
import { SparkSection } from '../features/spark/spark-section.tsx';
import { openPipeline } from '../state/files.ts';
import { attempt, runOf, useWorkspace } from '../state/workspace.ts';
import { IconButton } from '../ui/button.tsx';
import { fileName } from '../ui/format.ts';
import { SideRow, SideSection } from '../ui/side-section.tsx';
import { messages } from './messages.ts';
import { PhaseIcon } from './phase-badge.tsx';
import { TopicsSection } from './topics-section.tsx';

function PipelinesSection(): ReactNode {
  const { listed, files, runs, path: selected, past, topics } = useWorkspace();
  const actions = (
    <span className="side-actions">
      <IconButton icon={FilePlus} label={fileMessages.new} onClick={() => void attempt(newPipeline)} />
      <IconButton icon={FolderOpen} label={fileMessages.openTitle} onClick={() => void attempt(chooseAndOpen)} />
    </span>
  );
  return (
    <SideSection title={messages.pipelines} action={actions}>
      {listed.map(({ name, path, unsaved }) => (
        <SideRow
          key={path}
          label={name || fileName(path)}
          tooltip={path}
          detail={
            <>
              {(unsaved || files.get(path)?.dirty) && (
                <span className="unsaved" role="img" aria-label={fileMessages.unsaved} />
              )}
              <PhaseIcon run={runOf(runs, path, name)} file={files.get(path)} />
            </>
          }
          current={path === selected && !past && !topics}
          onSelect={() => void openPipeline(path)}
          action={
            // Keyboard users close a file from the palette or the menu, so Tab need not stop here in every row.
            <IconButton
              icon={X}
              label={fileMessages.closeNamed(name || fileName(path))}
              tabIndex={-1}
              onClick={() => void attempt(() => closePipeline(path))}
            />
          }
        />
      ))}
    </SideSection>
  );
}

function ExamplesSection(): ReactNode {
  const examples = useWorkspace((workspace) => workspace.examples);
  return (
    <SideSection title={messages.examples} action={<GalleryButton />}>
      {examples.map(({ path, title, about, needs }) => (
        <SideRow
          key={path}
          label={title}
          detail={needs && <Plug size={12} aria-hidden />}
          tooltip={[title, needs && gallery.needs(needs), about].filter(Boolean).join('\n')}
          onSelect={() => void openPipeline(path)}
        />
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
      <SparkSection />
      <TopicsSection />
      <SocketsSection />
      <ExamplesSection />
    </nav>
  );
}
