import { ChevronDown, ChevronUp, X } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, type Ref, useEffect, useState } from 'react';
import { IconButton } from '../../ui/button.tsx';
import { messages } from './messages.ts';
import type { TerminalView } from './terminal-view.ts';

interface SearchBarProps {
  view: TerminalView;
  field: Ref<HTMLInputElement>;
  onClose(): void;
}

/** Looks from the newest line upwards, since that is where a console is read from. */
export function SearchBar({ view, field, onClose }: SearchBarProps): ReactNode {
  const [text, setText] = useState('');
  const [matches, setMatches] = useState('');
  useEffect(() => view.onMatches((at, total) => setMatches(messages.matches(at, total))), [view]);
  useEffect(() => view.find(text, 'typed'), [view, text]);
  useEffect(() => () => view.find('', 'typed'), [view]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Escape') onClose();
    if (event.key === 'Enter') view.find(text, event.shiftKey ? 'next' : 'previous');
  }

  return (
    <div className="console-search">
      <input
        ref={field}
        className="field"
        aria-label={messages.search}
        placeholder={messages.search}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onKeyDown={onKeyDown}
      />
      <output className="muted number">{text && matches}</output>
      <IconButton icon={ChevronUp} label={messages.previous} onClick={() => view.find(text, 'previous')} />
      <IconButton icon={ChevronDown} label={messages.next} onClick={() => view.find(text, 'next')} />
      <IconButton icon={X} label={messages.closeSearch} onClick={onClose} />
    </div>
  );
}
