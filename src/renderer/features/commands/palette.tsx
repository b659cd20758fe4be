import { Check, Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import { Modal, showModal } from '../../ui/modals.tsx';
import { formatKeys } from './keys.ts';
import { messages } from './messages.ts';
import { allCommands, type Command } from './registry.ts';
import './palette.css';

export const PALETTE_KEYS = 'Mod+K';
const ORDER: Command['menu'][] = ['run', 'file', 'edit', 'view', 'recent', undefined, 'language'];

/**
 * The commands that contain every word, with title matches first. Ids are searched too, so English works in any
 * language.
 */
function search(commands: Command[], query: string): Command[] {
  const words = query.toLowerCase().split(/\s+/);
  const holdsAll = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const rank = ({ title }: Command): number =>
    (title.toLowerCase().startsWith(query.toLowerCase()) ? 0 : 1) + (holdsAll(title) ? 0 : 2);
  return commands
    .filter(
      ({ id, title, detail = '', enabled }) => enabled !== false && holdsAll(`${title} ${detail} ${id.split(':')[0]}`),
    )
    .sort((a, b) => rank(a) - rank(b) || ORDER.indexOf(a.menu) - ORDER.indexOf(b.menu));
}

function reveal(option: HTMLElement | null): void {
  option?.scrollIntoView({ block: 'nearest' });
}

function Palette({ choose }: { choose(command: Command): void }): ReactNode {
  const [commands] = useState(() => allCommands().filter(({ id }) => id !== 'palette'));
  const [query, setQuery] = useState('');
  const [at, setAt] = useState(0);
  const list = useId();
  const found = search(commands, query);

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || event.nativeEvent.isComposing || found.length === 0) return;
    event.preventDefault();
    if (step === 0) choose(found[at]!);
    else setAt((at + step + found.length) % found.length);
  }

  return (
    <>
      <input
        className="field"
        role="combobox"
        aria-label={messages.search}
        aria-expanded={found.length > 0}
        aria-controls={list}
        aria-activedescendant={found.length > 0 ? `${list}-${at}` : undefined}
        placeholder={messages.search}
        spellCheck={false}
        value={query}
        onChange={({ target }) => {
          setQuery(target.value);
          setAt(0);
        }}
        onKeyDown={onKeyDown}
      />
      <div id={list} role="listbox" aria-label={messages.commands} hidden={found.length === 0}>
        {found.map((command, index) => (
          <button
            key={command.id}
            ref={index === at ? reveal : undefined}
            id={`${list}-${index}`}
            type="button"
            role="option"
            tabIndex={-1}
            aria-selected={index === at}
            onPointerMove={() => setAt(index)}
            onClick={() => choose(command)}
          >
            <span className="command-title clip">{command.title}</span>
            <span className="spacer clip muted">{command.detail}</span>
            {command.checked && <Check size={14} />}
            {command.keys && <kbd>{formatKeys(command.keys)}</kbd>}
          </button>
        ))}
      </div>
      {found.length === 0 && <p className="muted">{messages.noMatch}</p>}
    </>
  );
}

/** The command runs once the focus is back where it was. */
export async function openPalette(): Promise<void> {
  const command = await showModal<Command>((onClose, answer) => (
    <Modal label={messages.commands} className="command-palette" onClose={onClose}>
      {(close) => (
        <Palette
          choose={(chosen) => {
            answer(chosen);
            close();
          }}
        />
      )}
    </Modal>
  ));
  command?.run();
}

export function PaletteButton(): ReactNode {
  return (
    <button
      type="button"
      className="button palette-button"
      aria-label={`${messages.search} ${formatKeys(PALETTE_KEYS)}`}
      onClick={() => void openPalette()}
    >
      <Search size={14} />
      <span>{messages.search} </span>
      <kbd>{formatKeys(PALETTE_KEYS)}</kbd>
    </button>
  );
}
