import { create } from 'zustand';
import type { OpenedPipeline } from '../../../main/shared/contract/pipelines.ts';
import type { ExampleConsole } from '../../../main/shared/pipeline/example.ts';
import { call, on, useConnection } from '../../api/bridge.ts';
import { isActive, runOf, shownFile, shownName, shownRun, useWorkspace } from '../../state/workspace.ts';
import { localize } from '../../ui/localize.ts';
import { messages } from './messages.ts';
import { printOutput } from './output.ts';
import { Session } from './session.ts';
import { TerminalView } from './terminal-view.ts';

export type Side = ExampleConsole['side'];

/** The id of the tab that shows what the selected pipeline prints. It is always in the right pane. */
export const OUTPUT = 'output';

export interface ConsoleTab {
  id: string;
  side: Side;
  view: TerminalView;
  session: Session;
  /** The example that opened it, and how. */
  origin?: ExampleConsole & { path: string };
  running?: string;
}

interface Consoles {
  tabs: ConsoleTab[];
  active: Record<Side, string | undefined>;
  /** The pipelines with output that the user has not seen. */
  unread: string[];
}

export const useConsoles = create<Consoles>(() => ({
  tabs: [],
  active: { left: undefined, right: OUTPUT },
  unread: [],
}));

const { getState: get, setState: set } = useConsoles;
const history: string[] = [];
/** Closed consoles whose commands are still ending, and may still hold a port that the next example needs. */
const closing = new Map<string, { ended: Promise<void>; end(): void }>();
let opened = 0;

function tabWith(id: string): ConsoleTab | undefined {
  return get().tabs.find((tab) => tab.id === id);
}

export function activate(side: Side, id: string | undefined): void {
  set({ active: { ...get().active, [side]: id } });
}

export function markRead(name: string): void {
  set({ unread: get().unread.filter((other) => other !== name) });
}

export function addConsole(side: Side, origin?: ConsoleTab['origin']): ConsoleTab {
  const id = `console-${++opened}`;
  const view = new TerminalView({ press: (data) => session.press(data), paste: (text) => session.paste(text) });
  if (!origin) view.screen.printLine({ text: messages.greeting, style: 'quiet' });
  const session: Session = new Session({
    id,
    screen: view.screen,
    call,
    history,
    commandChanged: (running) => set({ tabs: get().tabs.map((tab) => (tab.id === id ? { ...tab, running } : tab)) }),
    closeRequested: () => closeConsole(id),
  });
  const tab = { id, side, view, session, origin };
  set({ tabs: [...get().tabs, tab] });
  activate(side, id);
  return tab;
}

export function closeConsole(id: string): void {
  const tab = tabWith(id);
  if (!tab) return;
  const tabs = get().tabs.filter((other) => other !== tab);
  set({ tabs });
  if (get().active[tab.side] === id) {
    activate(
      tab.side,
      tabs.findLast(({ side }) => side === tab.side)?.id ?? (tab.side === 'right' ? OUTPUT : undefined),
    );
  }
  if (tab.running !== undefined) {
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => (end = resolve)).then(() => void closing.delete(id));
    closing.set(id, { ended, end });
    tab.session.interrupt();
  }
  // The terminal is disposed of only after its pending drawing.
  setTimeout(() => tab.view.dispose());
}

/** Focuses the console that the example asks the user to type into, if it has one. */
export function focusConsoleOf({ path, example }: OpenedPipeline): void {
  const { tabs, active } = get();
  const own = tabs.find(({ origin }) => origin?.path === path && origin.type);
  // An example with a `feed` has its commands typed at a prompt.
  (own ?? (example?.feed && tabWith(active.left ?? '')))?.view.focus();
}

function showOutputOf({ document, example }: OpenedPipeline): void {
  const prints = document?.nodes.some(({ type }) => type === 'print');
  if (prints && !example?.consoles?.some(({ side }) => side === 'right')) activate('right', OUTPUT);
}

function lacksConsole({ example }: OpenedPipeline): boolean {
  const open = get().tabs.map(({ origin }) => origin?.command);
  return example?.consoles?.some(({ command }) => !open.includes(command)) ?? false;
}

/** An example's consoles take the place of those of other examples that are not running. */
async function arrangeFor(file: OpenedPipeline): Promise<void> {
  const wanted = file.example?.consoles ?? [];
  const { files, runs } = useWorkspace.getState();
  for (const { id, origin, running } of file.example ? get().tabs : []) {
    if (!origin || origin.path === file.path || wanted.some(({ command }) => command === origin.command)) continue;
    const inUse = isActive(runOf(runs, origin.path, files.get(origin.path)?.document?.name));
    if (!inUse && (running ?? origin.command) === origin.command) closeConsole(id);
  }
  const tabs = wanted.map((console) => {
    const origin = { ...console, path: file.path };
    const known = get().tabs.find((tab) => tab.origin?.command === console.command);
    if (known) set({ tabs: get().tabs.map((tab) => (tab === known ? { ...tab, origin } : tab)) });
    return known ?? addConsole(console.side, origin);
  });
  for (const { side, id } of tabs.toReversed()) activate(side, id);
  if (file.example?.feed) {
    const idle = get().tabs.find(({ side, running }) => side === 'left' && running === undefined);
    activate('left', idle?.id);
  }
  if (get().active.left === undefined) addConsole('left');
  showOutputOf(file);
  await Promise.all([...closing.values()].map(({ ended }) => ended));
  for (const { id, origin } of tabs) tabWith(id)?.session.start(origin!.command);
}

export function followConsoles(): void {
  on('console.output', ({ id, stream, text }) =>
    tabWith(id)?.view.screen.print(localize(text), stream === 'err' ? 'quiet' : undefined),
  );
  on('console.prompted', ({ id, prompt }) => tabWith(id)?.session.prompted(prompt));
  on('console.exited', ({ id }) => (closing.get(id)?.end ?? (() => tabWith(id)?.session.exited()))());
  on('run.output', (output) => {
    const matters = printOutput(output);
    const onShow = get().active.right === OUTPUT && shownName(useWorkspace.getState()) === output.name;
    if (matters && !onShow && !get().unread.includes(output.name)) set({ unread: [...get().unread, output.name] });
  });

  let arranged: string | undefined;
  useConnection.subscribe((connection) => {
    if (connection !== 'lost') return;
    arranged = undefined;
    for (const { session } of get().tabs) session.fail(messages.lost);
    for (const { end } of closing.values()) end();
  });
  useWorkspace.subscribe((workspace, before) => {
    const file = shownFile(workspace);
    if (!file) return;
    const again = file.path === arranged;
    if (file !== shownFile(before) && (!again || (file.example !== shownFile(before)?.example && lacksConsole(file)))) {
      arranged = file.path;
      void arrangeFor(file);
    } else if (isActive(shownRun(workspace)) && !isActive(shownRun(before))) showOutputOf(file);
  });
}
