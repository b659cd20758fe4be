import type { NodeReport } from '../../shared/history/history.ts';
import { type NodeTotals, type RunTally, TIME_BUCKETS, TIMINGS } from './run-tally.ts';

type Sample = [value: number | undefined, labels?: Record<string, string>, suffix?: string];
type Family = [name: string, type: 'counter' | 'gauge' | 'histogram', help: string, of: (tally: RunTally) => Sample[]];

// Not a message: Prometheus's HELP lines.
const TIMING_FAMILIES = {
  schedulingDelay: ['scheduling_delay_seconds', 'How long completed batches waited to start.'],
  processingTime: ['processing_time_seconds', 'How long completed batches took.'],
  totalDelay: ['total_delay_seconds', 'Scheduling delay and processing time together.'],
} as const;

function totals(field: keyof NodeTotals): Family[3] {
  return ({ nodes }) => [...nodes].map(([node, each]) => [each[field], { node }]);
}

/** A gauge from the latest batch. It has no samples for a stopped pipeline, whose lag is not known. */
function latest(read: (report: NodeReport) => number | undefined): Family[3] {
  return ({ latest, state }) =>
    Object.entries((state?.phase !== 'stopped' && latest?.detail?.nodes) || {}).map(([node, report]) => [
      read(report),
      { node },
    ]);
}

function histogram(at: number): Family[3] {
  return ({ timings, batches }) => [
    ...timings[at]!.buckets.map(
      (count, bucket): Sample => [count, { le: formatValue(TIME_BUCKETS[bucket]!) }, '_bucket'],
    ),
    [timings[at]!.seconds, {}, '_sum'],
    [batches.COMPLETED, {}, '_count'],
  ];
}

// Not a message: Prometheus's HELP lines.
const FAMILIES: Family[] = [
  ['running', 'gauge', '1 while it runs, 0 while paused or stopped.', ({ state }) => [[+(state?.phase === 'running')]]],
  ['failed', 'gauge', '1 while a failure keeps it paused or stopped.', ({ state }) => [[state?.failure ? 1 : 0]]],
  ['batch_interval_seconds', 'gauge', 'The batch interval.', ({ state }) => [[state && state.interval / 1000]]],
  [
    'last_batch_timestamp_seconds',
    'gauge',
    'The time of the last completed batch.',
    ({ latest }) => [[latest && latest.batchId / 1000]],
  ],
  [
    'batches_total',
    'counter',
    'Batches by how they ended.',
    ({ batches }) => Object.entries(batches).map(([status, count]) => [count, { status: status.toLowerCase() }]),
  ],
  ...TIMINGS.map((timing, at): Family => {
    const [name, help] = TIMING_FAMILIES[timing];
    return [name, 'histogram', help, histogram(at)];
  }),
  ['node_input_records_total', 'counter', 'Records that a node took in, or a source read.', totals('input')],
  ['node_output_records_total', 'counter', 'Records that a node gave out, or an output wrote.', totals('output')],
  ['node_rejected_records_total', 'counter', 'Records that a node skipped or routed as errors.', totals('rejected')],
  ['node_busy_seconds_total', 'counter', "A node's time on the cores, sampled.", totals('seconds')],
  ['source_lag_records', 'gauge', 'Records that a source has waiting.', latest(({ lag }) => lag)],
  ['state_entries', 'gauge', "Entries in a node's state.", latest(({ stateSize }) => stateSize)],
  [
    'node_up',
    'gauge',
    '1 while a source or output says that all is well.',
    ({ state }) => Object.entries(state?.statuses ?? {}).map(([node, status]) => [+(status.state === 'ok'), { node }]),
  ],
];

function formatValue(value: number): string {
  return value === Number.POSITIVE_INFINITY ? '+Inf' : String(value);
}

function labelsOf(labels: Record<string, string>): string {
  const quoted = (text: string): string => text.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n');
  return Object.entries(labels)
    .map(([name, value]) => `${name}="${quoted(value)}"`)
    .join(',');
}

/**
 * Prometheus's text format, version 0.0.4. It is written here, since the histograms of `prom-client` must observe every
 * value themselves, and so that package would have to be loaded for every run.
 */
export function formatMetrics(tallies: ReadonlyMap<string, RunTally>): string {
  const lines = FAMILIES.flatMap(([name, type, help, samplesOf]) => [
    `# HELP weir_${name} ${help}`,
    `# TYPE weir_${name} ${type}`,
    ...[...tallies].flatMap(([pipeline, tally]) =>
      samplesOf(tally).flatMap(([value, labels, suffix = '']) =>
        value === undefined ? [] : `weir_${name}${suffix}{${labelsOf({ pipeline, ...labels })}} ${formatValue(value)}`,
      ),
    ),
  ]);
  return `${lines.join('\n')}\n`;
}
