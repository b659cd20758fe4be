import { type DragEvent, Fragment, type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import { createPortal } from 'react-dom';
import type { NodeRole } from '../../../../main/shared/pipeline/node-info.ts';
import type { Point } from '../../../../main/shared/pipeline/pipeline.ts';
import { words } from '../edit-messages.ts';
import { RoleIcon } from '../nodes/role-icon.tsx';
import { type Searchable, search } from './search.ts';
import './picker.css';

const SIZE = { width: 380, height: 440 };
const MARGIN = 8;
const STEPS = new Map(Object.entries({ ArrowDown: 1, ArrowUp: -1, PageDown: 6, PageUp: -6 }));

export interface Choice extends Searchable {
  role?: NodeRole;
  group?: string;
  /** The choice is disabled, and `text` says why. */
  refused?: boolean;
  take(): void;
  startDrag?(event: DragEvent): void;
}

interface PickerProps {
  title: string;
  placeholder: string;
  hint: string;
  choices: Choice[];
  /** Its top left corner, as far as the window allows. */
  anchor: Point;
  onClose(): void;
}

function reveal(option: HTMLElement | null): void {
  option?.scrollIntoView({ block: 'nearest' });
}

/** A list to search. It is not modal, so that its choices can be dragged out of it. */
export function Picker({ title, placeholder, hint, choices, anchor, onClose }: PickerProps): ReactNode {
  const id = useId();
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  const [query, setQuery] = useState('');
  const [active, setActive] = useState(0);
  const [dragging, setDragging] = useState(false);
  const found = search(choices, query);

  function leave(choice?: Choice): void {
    if (choice?.refused) return;
    opener?.focus({ preventScroll: true });
    onClose();
    choice?.take();
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS.get(event.key);
    if (event.nativeEvent.isComposing) return;
    if (step) setActive(Math.max(0, Math.min(found.length - 1, active + step)));
    else if (event.key === 'Escape' || event.key === 'Tab') leave();
    else if (event.key !== 'Enter') return;
    else if (found[active]) leave(found[active]);
    event.preventDefault();
  }

  function startDrag(event: DragEvent, choice: Choice): void {
    choice.startDrag?.(event);
    // Chromium ends a drag whose source changes within this event.
    setTimeout(setDragging, 0, true);
  }

  const style = {
    width: SIZE.width,
    maxHeight: SIZE.height,
    left: Math.max(MARGIN, Math.min(anchor.x, innerWidth - SIZE.width - MARGIN)),
    top: Math.max(MARGIN, Math.min(anchor.y, innerHeight - SIZE.height - MARGIN)),
  };
  return createPortal(
    <div
      className="picker"
      role="dialog"
      aria-label={title}
      tabIndex={-1}
      style={style}
      data-dragging={dragging}
      onKeyDown={onKeyDown}
      onBlur={({ currentTarget, relatedTarget }) => dragging || currentTarget.contains(relatedTarget) || onClose()}
    >
      <strong className="clip">{title}</strong>
      <input
        // biome-ignore lint/a11y/noAutofocus: it opens to be typed in
        autoFocus
        className="field"
        role="combobox"
        aria-label={placeholder}
        aria-expanded={found.length > 0}
        aria-controls={id}
        aria-activedescendant={found[active] && `${id}-${active}`}
        placeholder={placeholder}
        spellCheck={false}
        value={query}
        onChange={({ target }) => {
          setQuery(target.value);
          setActive(0);
        }}
      />
      <div id={id} role="listbox" aria-label={title} hidden={found.length === 0}>
        {found.map((choice, at) => (
          <Fragment key={choice.name}>
            {query === '' && choice.group !== found[at - 1]?.group && (
              <div className="caption" aria-hidden>
                {choice.group}
              </div>
            )}
            {/* biome-ignore lint/a11y/useKeyWithClickEvents: the keys go to the search field */}
            <div
              id={`${id}-${at}`}
              ref={at === active ? reveal : undefined}
              role="option"
              tabIndex={-1}
              aria-selected={at === active}
              aria-disabled={choice.refused}
              draggable={choice.startDrag !== undefined}
              onDragStart={(event) => startDrag(event, choice)}
              onDragEnd={() => leave()}
              onClick={() => leave(choice)}
            >
              <span aria-hidden>
                <RoleIcon role={choice.role} />
              </span>
              <strong className="clip">{choice.name}</strong> <span className="muted">{choice.text}</span>
            </div>
          </Fragment>
        ))}
      </div>
      <p className="muted">{found.length > 0 ? hint : words.noMatch}</p>
    </div>,
    document.body,
  );
}
