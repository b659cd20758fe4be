// Weir's side of each workload, as the nodes between its source and its count.

const SUM = '(a, b) => a + b';
const WORDS = [
  { type: 'flatMap', fn: "line => line.split(' ')" },
  { type: 'map', fn: 'word => [word, 1]' },
];
const TOTAL = '(key, one, state) => { state.update((state.exists() ? state.get() : 0) + one); return state.get(); }';

/** Under the manual clock the interval is only a unit. A long one keeps backpressure from cutting batches short. */
export const INTERVAL = 100;

export const STEPS = {
  grepFunction: [{ type: 'filter', fn: "line => line.includes('error')" }],
  grepNode: [{ type: 'grep', text: 'error' }],
  grepUnrecognised: [{ type: 'filter', fn: 'line => /error/.test(line)' }],
  countFunctions: [...WORDS, { type: 'reduceByKey', fn: SUM }],
  countNodes: [{ type: 'splitWords' }, { type: 'countByValue' }],
  countUnrecognised: [
    { type: 'flatMap', fn: "line => { const words = line.split(' '); return words; }" },
    WORDS[1],
    { type: 'reduceByKey', fn: SUM },
  ],
  windowFunctions: [
    ...WORDS,
    { type: 'reduceByKeyAndWindow', fn: SUM, inverse: '(a, b) => a - b', length: `${10 * INTERVAL}s` },
  ],
  windowNodes: [{ type: 'splitWords' }, { type: 'countByValueAndWindow', length: `${10 * INTERVAL}s` }],
  state: [
    { type: 'map', fn: 'key => [key, 1]' },
    { type: 'mapWithState', fn: TOTAL },
  ],
};

export function documentOf(nodes, settings = {}) {
  const wired = nodes.map((node, index) => ({
    id: `n${index}`,
    ...(index > 0 && { inputs: [`n${index - 1}`] }),
    ...node,
  }));
  return { format: 1, name: 'bench', batchInterval: `${INTERVAL}s`, master: 'local[2]', ...settings, nodes: wired };
}

export function counted(source, steps, settings = {}) {
  return documentOf(
    [source, ...steps, { id: 'result', type: 'count' }, { type: 'print', inputs: ['result'] }],
    settings,
  );
}

export function folderSource(path, maxFilesPerBatch) {
  return { type: 'files', path, existing: true, settle: 0, maxFilesPerBatch };
}

export function relay(brokers, recordsPerBatch) {
  const source = {
    type: 'kafka',
    brokers,
    topics: ['topic1'],
    startAt: 'earliest',
    maxRatePerPartition: recordsPerBatch / 2 / INTERVAL,
  };
  return documentOf([
    source,
    { type: 'map', fn: 'r => `${r.key} =====> : ${r.value}`' },
    { id: 'result', type: 'toKafka', brokers, topic: 'topic2' },
  ]);
}
