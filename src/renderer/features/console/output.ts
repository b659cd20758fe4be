import { create } from 'zustand';
import type { RunEvents } from '../../../main/shared/contract/runs.ts';
import { localize } from '../../ui/localize.ts';
import { EMPTY_LINE } from './line-editor.ts';
import type { Style } from './line-layout.ts';
import { messages } from './messages.ts';
import { TerminalView } from './terminal-view.ts';

const NOTICE_STYLES = { info: 'quiet', warning: 'warning', error: 'error' } satisfies Record<string, Style>;
/** What `print` gives for a batch with no records. */
const EMPTY_PRINT = /^-+\nTime: \d+ ms\n-+\n*$/;

/** Off at first: a few empty batches would push the last result out of a small console before it was read. */
export const useShowsEmpty = create<boolean>(() => false);

const outputs = new Map<string, { view: TerminalView; emptyPrints: number }>();

/** Each pipeline prints to a terminal of its own, so that several can run at once. */
export function outputOf(name: string): { view: TerminalView; emptyPrints: number } {
  let output = outputs.get(name);
  if (!output) {
    output = { view: new TerminalView(), emptyPrints: 0 };
    output.view.screen.printLine({ text: messages.outputHint, style: 'quiet' });
    outputs.set(name, output);
  }
  return output;
}

/** Prints a run's output, and returns whether any of it should make the tab show as unread. */
export function printOutput({ name, items: sent, dropped }: RunEvents['run.output']): boolean {
  const items = sent.map(({ level, text }) => ({ level, text: localize(text) }));
  const output = outputOf(name);
  const { screen } = output.view;
  if (dropped > 0) screen.print(`${messages.skippedItems(dropped)}\n`, 'quiet');
  for (const { level, text } of items) {
    const folded = level === 'result' && EMPTY_PRINT.test(text) && !useShowsEmpty.getState();
    if (level === 'result') output.emptyPrints = folded ? output.emptyPrints + 1 : 0;
    if (folded) continue;
    if (level === 'result' || level === 'log') screen.print(text.endsWith('\n') ? text : `${text}\n`);
    else {
      const notice = { text: messages.notice[level] + text.trimEnd(), style: NOTICE_STYLES[level] };
      if (output.view.sized) screen.printSentence(notice);
      else screen.printLine(notice);
    }
  }
  const count = output.emptyPrints;
  screen.showInput(count > 0 ? [{ text: messages.emptyPrints(count), style: 'quiet' }] : [], EMPTY_LINE);
  return items.some(({ level, text }) => level !== 'info' && !EMPTY_PRINT.test(text));
}
