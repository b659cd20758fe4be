import { counted } from '../../ui/messages.ts';

export const messages = {
  monitor: 'Monitor',
  tabs: { timeline: 'Timeline', batches: 'Batches', cores: 'Cores' },
  legend: { processing: 'processing', empty: 'no input', waiting: 'waiting', failed: 'failed' },
  timeline: 'Batches over time. The arrow keys pick a batch, and with Shift one that had input.',
  rateUnit: 'rec/s',
  interval: 'batch interval',
  gap: (span: string): string => `${span} gap`,
  earlier: 'Earlier batches',
  later: 'Later batches',
  noBatches: 'No batches yet',
  pressRun: 'Press Run. Each batch then appears here as a bar.',
  firstBatch: 'The first batch appears here as soon as it has run.',
  emptyRun: 'This run ended before its first batch.',
  unreadable: 'The history cannot be read',
  describe: (time: string, status: string, records: number): string =>
    `${time}, ${status}, ${counted(records, 'record')}`,

  batch: (time: string): string => `Batch ${time}`,
  statuses: { COMPLETED: 'Completed', FAILED: 'Failed' },
  columns: {
    time: 'Batch time',
    status: 'Status',
    inputSize: 'Records',
    schedulingDelay: 'Scheduling delay',
    processingTime: 'Processing time',
    totalDelay: 'Total delay',
  },
  onlyWithData: 'Only with input',
  noneWithData: 'None of these batches had input.',
  showEarlier: 'Show earlier batches',
  read: 'Read',
  console: 'Console output of its code',
  detailGone: 'Only the timings of this batch are still kept.',

  core: (core: number): string => `core ${core}`,
  noTasks: 'This batch ran no tasks',
  noTasksHint: 'Pick a batch that had input on the timeline.',
  task: (node: string, start: string, duration: string): string => `${node}: ${duration}, from ${start}`,

  live: 'Live',
  lastWithData: (time: string): string => `last batch with input, ${time}`,
  liveBatch: (time: string): string => `batch ${time}`,
  showing: (time: string): string => `Showing batch ${time}`,
  backToLive: 'Back to live',
  backToLatest: 'Back to latest',

  keepingUp: (share: string): string => `Keeping up: ${share} of the interval`,
  catchingUp: (delay: string): string => `Catching up: batches wait ${delay}`,
  fallingBehind: (share: string): string => `Falling behind: batches take ${share} of the interval`,
  underOnePercent: 'under 1%',
};
