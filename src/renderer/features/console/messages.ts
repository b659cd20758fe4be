import { counted } from '../../ui/messages.ts';

export const messages = {
  panes: { left: 'Left console', right: 'Right console' },
  tabs: { left: 'Left console tabs', right: 'Right console tabs' },
  console: 'Console',
  output: 'Output',
  unread: 'new output',
  add: 'New console',
  close: 'Close (Delete)',
  search: 'Find in console',
  previous: 'Previous match',
  next: 'Next match',
  closeSearch: 'Close the search',
  matches: (at: number, total: number): string =>
    total === 0 ? 'No match' : at < 0 ? `${total}+` : `${at + 1} of ${total}`,
  noConsole: 'No console here',
  noConsoleHint: 'Press + to open one.',
  greeting: 'Type help to list the commands.',
  outputHint: 'The pipeline prints and logs here.',
  keys: [
    'Keys: Tab completes, Up and Down recall lines, Ctrl-R recalls one that holds the typed text, Ctrl-C stops',
    'a command, Ctrl-D ends its input, Ctrl-L or "clear" clears, Ctrl-F finds, F6 moves to the next pane.',
  ].join(' '),
  waiting: (lines: number): string => `${counted(lines, 'line')} waiting: the command is not reading. Ctrl-C stops it.`,
  notEchoed: (lines: number): string => `… ${counted(lines, 'line')} sent and not shown here.`,
  skippedLines: (lines: number): string => `… ${counted(lines, 'line')} not shown: more than a console can display.`,
  skippedItems: (items: number): string => `… ${counted(items, 'message')} not shown: more than a console can display.`,
  showEmpty: 'Print empty batches too',
  emptyPrints: (count: number): string => `Nothing to print, ${counted(count, 'time')} in a row.`,
  lost: 'The connection was lost, which ended the command.',
  notice: { info: '', warning: 'Warning: ', error: 'Error: ' },
};
