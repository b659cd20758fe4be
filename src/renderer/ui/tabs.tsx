import { X } from 'lucide-react';
import type { KeyboardEvent, ReactNode } from 'react';

export interface TabItem<Id extends string> {
  id: Id;
  label: ReactNode;
  /** Makes the tab closable, by its cross or with Delete. */
  close?: { hint: string; run(): void };
}

interface TabsProps<Id extends string> {
  label: string;
  items: TabItem<Id>[];
  active: Id | undefined;
  onSelect(id: NoInfer<Id>, by: 'press' | 'arrow'): void;
}

/** Scrolls the row of tabs alone. `scrollIntoView` would also scroll the pane that holds it. */
function reveal(tab: HTMLElement | null): void {
  if (!tab?.parentElement) return;
  const [own, row] = [tab.getBoundingClientRect(), tab.parentElement.getBoundingClientRect()];
  tab.parentElement.scrollLeft += Math.min(own.left - row.left, Math.max(own.right - row.right, 0));
}

export function Tabs<Id extends string>({ label, items, active, onSelect }: TabsProps<Id>): ReactNode {
  function onKeyDown(event: KeyboardEvent, at: number): void {
    if (event.key === 'Delete') items[at]?.close?.run();
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = (target + items.length) % items.length;
    onSelect(items[next]!.id, 'arrow');
    (event.currentTarget.parentElement!.children[next] as HTMLElement).focus();
  }

  return (
    <div className="tabs" role="tablist" aria-label={label}>
      {items.map(({ id, label, close }, at) => (
        <button
          key={id}
          ref={id === active ? reveal : undefined}
          type="button"
          role="tab"
          className="tab"
          aria-selected={id === active}
          tabIndex={id === active ? 0 : -1}
          onClick={({ target }) => ((target as Element).closest('.tab-close') ? close?.run() : onSelect(id, 'press'))}
          onKeyDown={(event) => onKeyDown(event, at)}
        >
          {label}
          {close && (
            <span className="tab-close" title={close.hint} aria-hidden>
              <X size={12} />
            </span>
          )}
        </button>
      ))}
    </div>
  );
}
