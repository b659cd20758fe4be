import { counted } from '../../ui/messages.ts';

export const messages = {
  history: 'History',
  noRuns: 'Each run is kept here.',
  run: (batches: number, records: number, failed: number): string =>
    [counted(batches, 'batch', 'batches'), counted(records, 'record'), failed > 0 && `${failed} failed`]
      .filter(Boolean)
      .join(', '),
  records: (count: string): string => `${count} rec`,
  failed: 'has failed batches',
  more: (count: number): string => `${counted(count, 'earlier run')}…`,
  others: 'Other histories',
  runs: (count: number): string => counted(count, 'run'),
  byScript: 'Run by a script',
  unreadable: 'unreadable',
};
