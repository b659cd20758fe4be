import { Plus, Search, UnfoldVertical } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { shownName, useWorkspace } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { Empty } from '../../ui/empty.tsx';
import { type TabItem, Tabs } from '../../ui/tabs.tsx';
import { useCommands } from '../commands/registry.ts';
import {
  activate,
  addConsole,
  type ConsoleTab,
  closeConsole,
  markRead,
  OUTPUT,
  type Side,
  useConsoles,
} from './consoles.ts';
import { messages } from './messages.ts';
import { outputOf, useShowsEmpty } from './output.ts';
import { SearchBar } from './search-bar.tsx';
import '@xterm/xterm/css/xterm.css';
import './console.css';

function titleOf({ origin, running }: ConsoleTab): string {
  if (origin && (running ?? origin.command) === origin.command) return origin.title;
  return (
    running
      ?.trim()
      .replace(/^(?:\$\s+)?(?:weir\s+)?/, '')
      .split(/\s/)[0] || messages.console
  );
}

export function ConsolePane({ side }: { side: Side }): ReactNode {
  const { tabs: all, active: actives, unread } = useConsoles();
  const name = useWorkspace(shownName) ?? '';
  const tabs = all.filter((tab) => tab.side === side);
  const active = actives[side];
  const view = active === OUTPUT ? outputOf(name).view : tabs.find(({ id }) => id === active)?.view;
  const showsEmpty = useShowsEmpty();
  const [searching, setSearching] = useState(false);
  const host = useRef<HTMLDivElement>(null);
  const field = useRef<HTMLInputElement>(null);
  const add = useRef<HTMLButtonElement>(null);
  const takesFocus = useRef(false);

  useLayoutEffect(() => {
    const element = host.current!;
    const detach = view?.attach(element);
    if (takesFocus.current) (view ?? add.current)?.focus();
    takesFocus.current = false;
    return () => {
      takesFocus.current ||= element.contains(document.activeElement);
      detach?.();
    };
  }, [view]);
  useEffect(() => {
    if (active === OUTPUT) markRead(name);
  }, [active, name]);

  /** Moves the focus into the console that `change` brings forward. */
  function thenFocus(change: () => void): void {
    takesFocus.current = true;
    flushSync(change);
    if (takesFocus.current) view?.focus();
    takesFocus.current = false;
  }

  const addHere = (): void => thenFocus(() => addConsole(side));
  useCommands(side === 'left' ? [{ id: 'console', title: messages.add, menu: 'view', run: addHere }] : []);

  function openSearch(): void {
    flushSync(() => setSearching(true));
    field.current?.focus();
    field.current?.select();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key.toLowerCase() !== 'f' || !(event.ctrlKey || event.metaKey) || event.altKey) return;
    event.preventDefault();
    openSearch();
  }

  const items: TabItem<string>[] = tabs.map((tab) => ({
    id: tab.id,
    label: titleOf(tab),
    close: { hint: messages.close, run: () => thenFocus(() => closeConsole(tab.id)) },
  }));
  if (side === 'right') {
    const dot = unread.includes(name) && <span className="unread" role="img" aria-label={messages.unread} />;
    items.push({
      id: OUTPUT,
      label: (
        <>
          {messages.output}
          {dot}
        </>
      ),
    });
  }

  return (
    <section className="console-pane" aria-label={messages.panes[side]} data-region onKeyDown={onKeyDown}>
      <header>
        <Tabs
          label={messages.tabs[side]}
          items={items}
          active={active}
          onSelect={(id, by) => (by === 'press' ? thenFocus(() => activate(side, id)) : activate(side, id))}
        />
        <IconButton ref={add} icon={Plus} label={messages.add} onClick={addHere} />
        <span className="spacer" />
        {active === OUTPUT && (
          <IconButton
            icon={UnfoldVertical}
            label={messages.showEmpty}
            aria-pressed={showsEmpty}
            onClick={() => useShowsEmpty.setState(!showsEmpty)}
          />
        )}
        {view && <IconButton icon={Search} label={messages.search} onClick={openSearch} />}
      </header>
      {searching && view && (
        <SearchBar view={view} field={field} onClose={() => thenFocus(() => setSearching(false))} />
      )}
      <div ref={host} className="console-host" hidden={!view} />
      {!view && <Empty title={messages.noConsole}>{messages.noConsoleHint}</Empty>}
    </section>
  );
}
