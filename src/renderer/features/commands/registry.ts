import { useEffect, useId, useRef } from 'react';
import { create } from 'zustand';
import { on } from '../../api/bridge.ts';
import { matchesKeys } from './keys.ts';

export interface Command {
  id: string;
  title: string;
  /** Such as `Mod+Shift+S`. */
  keys?: string;
  /** Where it stands in the native menu. Every command is in the palette. */
  menu?: 'file' | 'recent' | 'edit' | 'view' | 'language' | 'run';
  /** More words for the palette to show and to search. */
  detail?: string;
  enabled?: boolean;
  checked?: boolean;
  run(): unknown;
}

/** The groups that begin with these commands come first in their menus, whenever they were offered. */
const LEADING = ['run', 'new', 'palette'];

/** The commands, keyed by the id of the component that registered them. */
export const useRegistry = create<ReadonlyMap<string, Command[]>>(() => new Map());

export function allCommands(registry = useRegistry.getState()): Command[] {
  const rank = (commands: Command[]): number => (LEADING.includes(commands[0]?.id ?? '') ? 0 : 1);
  return [...registry.values()].sort((a, b) => rank(a) - rank(b)).flat();
}

/** Offers commands in the palette, in the native menu and by their keys, for as long as the component is mounted. */
export function useCommands(commands: Command[]): void {
  const owner = useId();
  const latest = useRef(commands);
  const shape = JSON.stringify(commands);
  useEffect(() => {
    latest.current = commands;
  });
  useEffect(() => {
    const offered = (JSON.parse(shape) as Command[]).map((command, at) => ({
      ...command,
      run: () => latest.current[at]?.run(),
    }));
    useRegistry.setState((registry) => new Map(registry).set(owner, offered), true);
  }, [owner, shape]);
  useEffect(
    () => () => useRegistry.setState((registry) => new Map([...registry].filter(([id]) => id !== owner)), true),
    [owner],
  );
}

/** A field marked `data-draft` edits the pipeline, so undo there is the pipeline's. */
function isTyping(): boolean {
  if (document.activeElement?.closest('[data-draft]')) return false;
  return document.activeElement?.matches('input, textarea, select, [contenteditable="true"]') ?? false;
}

function underDialog(): boolean {
  return document.querySelector('dialog[open]') !== null;
}

export function followCommands(): void {
  addEventListener('keydown', (event) => {
    if (event.isComposing || event.defaultPrevented || underDialog()) return;
    const command = allCommands().find(({ keys }) => keys && matchesKeys(keys, event));
    if (!command) return;
    // A field has its own use for plain keys, and for those that edit.
    if (isTyping() && (command.menu === 'edit' || !/^(Mod\+|F\d)/.test(command.keys!))) return;
    event.preventDefault();
    if (command.enabled !== false) command.run();
  });
  on('menu.chosen', ({ id }) => {
    const command = allCommands().find((each) => each.id === id);
    if ((id === 'undo' || id === 'redo') && isTyping()) document.execCommand(id);
    else if (command?.enabled !== false && !underDialog()) command?.run();
  });
}
