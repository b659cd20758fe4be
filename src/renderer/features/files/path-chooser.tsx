import { ArrowUp, File, Folder } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { FolderListing, PathRequest } from '../../../main/shared/contract/desktop.ts';
import { messageOf } from '../../../main/shared/errors.ts';
import { call } from '../../api/bridge.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { fileName, folderOf } from '../../ui/format.ts';
import { messages as common } from '../../ui/messages.ts';
import { confirm, Modal } from '../../ui/modals.tsx';
import { Note } from '../../ui/note.tsx';
import { messages } from './messages.ts';
import './files.css';

interface ChooserProps {
  request: PathRequest;
  answer(path: string): void;
  onClose(): void;
}

function Chooser({ request, answer, onClose: close }: ChooserProps): ReactNode {
  const { kind, title, start, filters } = request;
  const [listing, setListing] = useState<FolderListing>();
  const [typed, setTyped] = useState(kind === 'save' && start ? fileName(start) : '');
  const [fault, setFault] = useState<string>();
  const field = useRef<HTMLInputElement>(null);
  const endings = filters?.[0]?.extensions.filter((ending) => ending !== '*') ?? [];

  useEffect(() => {
    const path = (kind === 'save' && start ? folderOf(start) : start) || '~';
    call('paths.list', { path })
      .catch(() => call('paths.list', { path: '~' }))
      .then(
        (first) => setListing((shown) => shown ?? first),
        (error) => setFault(messageOf(error)),
      );
    field.current?.focus();
    field.current?.setSelectionRange(0, field.current.value.search(/\.|$/));
  }, [kind, start]);

  function attempt(action: Promise<unknown>): void {
    setFault(undefined);
    action.catch((error) => setFault(messageOf(error)));
  }

  async function enter(path: string): Promise<void> {
    setListing(await call('paths.list', { path }));
    field.current?.focus();
  }

  async function choose(name: string): Promise<void> {
    const { path, found } = await call('paths.find', { path: name || '.', from: listing?.path ?? '.' });
    if (found === 'folder' && (kind !== 'folder' || /[\\/]$/.test(name))) {
      setTyped(kind === 'save' && start ? fileName(start) : '');
      return enter(path);
    }
    if (kind === 'file' && found === 'nothing') return setFault(messages.notFound(path));
    if (kind === 'folder' && found === 'file') return setFault(messages.notFolder(path));
    if (kind === 'save' && found === 'file' && !(await confirmReplacing(path))) return;
    answer(path);
    close();
  }

  const offered = ({ name, folder }: FolderListing['entries'][number]): boolean =>
    folder ||
    (kind !== 'folder' &&
      (endings.length === 0 || endings.some((ending) => name.toLowerCase().endsWith(`.${ending}`))));
  const entries = listing?.entries.filter(offered) ?? [];

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        attempt(choose(typed.trim()));
      }}
    >
      <h2>{title}</h2>
      <div className="row">
        <IconButton
          icon={ArrowUp}
          label={messages.up}
          disabled={!listing?.parent}
          onClick={() => attempt(enter(listing!.parent!))}
        />
        <span className="mono">{listing?.path}</span>
      </div>
      <ul className="chooser-entries" aria-label={messages.entries}>
        {entries.map(({ name, folder }) => (
          <li key={name}>
            <button
              type="button"
              className="side-row"
              aria-current={name === typed}
              onClick={() => (folder ? attempt(enter(listing!.path + listing!.separator + name)) : setTyped(name))}
              onDoubleClick={() => !folder && attempt(choose(`./${name}`))}
            >
              {folder ? <Folder size={14} /> : <File size={14} />}
              <span className="spacer clip">{name}</span>
            </button>
          </li>
        ))}
        {listing && entries.length === 0 && <li className="side-hint">{messages.emptyFolder}</li>}
        {listing && listing.more > 0 && <li className="side-hint">{messages.more(listing.more)}</li>}
      </ul>
      <input
        ref={field}
        className="field mono"
        aria-label={messages.nameOrPath}
        placeholder={messages.nameOrPath}
        spellCheck={false}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      {fault && (
        <Note tone="error" alert>
          {fault}
        </Note>
      )}
      <footer>
        <Button onClick={close}>{common.cancel}</Button>
        <Button primary type="submit" disabled={kind !== 'folder' && typed.trim() === ''}>
          {messages.actions[kind]}
        </Button>
      </footer>
    </form>
  );
}

export function confirmReplacing(path: string, why = messages.replaceBody): Promise<boolean> {
  return confirm(messages.replaceTitle(fileName(path)), messages.replace, <p>{why}</p>);
}

/** Browses the folders of the computer that Weir runs on, since a browser's own dialog never tells a path. */
export function PathChooser(props: ChooserProps): ReactNode {
  return (
    <Modal label={props.request.title} className="path-chooser" onClose={props.onClose}>
      {(close) => <Chooser {...props} onClose={close} />}
    </Modal>
  );
}
