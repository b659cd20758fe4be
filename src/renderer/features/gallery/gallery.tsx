import { LayoutGrid, Plug, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { openPipeline } from '../../state/files.ts';
import { useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { messages as common } from '../../ui/messages.ts';
import { Modal, showModal } from '../../ui/modals.tsx';
import { type Command, useCommands } from '../commands/registry.ts';
import { messages } from './messages.ts';
import './gallery.css';

function Needs({ what }: { what: string }): ReactNode {
  return (
    <span className="with-icon warning">
      <Plug size={12} />
      {messages.needs(what)}
    </span>
  );
}

function Gallery({ close }: { close(): void }): ReactNode {
  const examples = useWorkspace((workspace) => workspace.examples);
  const catalog = useWorkspace((workspace) => workspace.catalog);
  const [filter, setFilter] = useState('');
  const found = examples.filter(({ name, title, about, types }) =>
    [name, title, about, ...types].join(' ').toLowerCase().includes(filter.trim().toLowerCase()),
  );

  return (
    <>
      <header>
        <div className="spacer">
          <h2>{messages.gallery}</h2>
          <p className="muted">{messages.intro}</p>
        </div>
        <input
          className="field"
          aria-label={messages.filter}
          placeholder={messages.filter}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
        <IconButton icon={X} label={common.close} onClick={close} />
      </header>
      <ul className="gallery-cards">
        {found.map(({ path, title, about, needs, types }) => (
          <li key={path}>
            <button
              type="button"
              onClick={() => {
                close();
                void openPipeline(path);
              }}
            >
              <strong>{title}</strong>
              {needs && <Needs what={needs} />}
              <span className="spacer muted">{about}</span>
              <span className="gallery-types mono">
                {[...new Set(types)].map((type) => (
                  <span key={type} data-role={catalog.get(type)?.role}>
                    {type}
                  </span>
                ))}
              </span>
            </button>
          </li>
        ))}
        {found.length === 0 && <li className="muted">{messages.noMatch}</li>}
      </ul>
    </>
  );
}

function openGallery(): void {
  void showModal((onClose) => (
    <Modal label={messages.gallery} className="gallery" onClose={onClose}>
      {(close) => <Gallery close={close} />}
    </Modal>
  ));
}

export function GalleryButton(): ReactNode {
  const examples = useWorkspace((workspace) => workspace.examples);
  useCommands([
    { id: 'gallery', title: messages.gallery, menu: 'view', run: openGallery },
    ...examples.map(
      ({ name, title, path }): Command => ({
        id: `example:${name}`,
        title: messages.example(title),
        detail: name,
        run: () => openPipeline(path),
      }),
    ),
  ]);
  return <IconButton icon={LayoutGrid} label={messages.gallery} onClick={openGallery} />;
}
