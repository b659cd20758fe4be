import type { RunEvents } from '../../../main/shared/contract/runs.ts';
import type { Style } from './line-layout.ts';
import { messages } from './messages.ts';
import { TerminalView } from './terminal-view.ts';

const NOTICE_STYLES = { info: 'quiet', warning: 'warning', error: 'error' } satisfies Record<string, Style>;

const views = new Map<string, TerminalView>();

/** Each pipeline prints to a terminal of its own, so that several can run at once. */
export function outputOf(name: string): TerminalView {
  let view = views.get(name);
  if (!view) {
    view = new TerminalView();
    view.screen.printLine({ text: messages.outputHint, style: 'quiet' });
    views.set(name, view);
  }
  return view;
}

export function printOutput({ name, items, dropped }: RunEvents['run.output']): void {
  const { screen } = outputOf(name);
  if (dropped > 0) screen.print(`${messages.skippedItems(dropped)}\n`, 'quiet');
  for (const { level, text } of items) {
    const lines = text.endsWith('\n') ? text : `${text}\n`;
    if (level === 'result' || level === 'log') screen.print(lines);
    else screen.printLine({ text: messages.notice[level] + text.trimEnd(), style: NOTICE_STYLES[level] });
  }
}
