import { parseDuration } from '../../src/main/shared/text/duration.ts';

const compile = (source) => (source === undefined ? undefined : new Function(`return (${source})`)());
const idOf = (key) => JSON.stringify(key);

function group(pairs) {
  const groups = new Map();
  for (const [key, value] of pairs) groups.set(idOf(key), [key, [...(groups.get(idOf(key))?.[1] ?? []), value]]);
  return [...groups.values()];
}

const fold = (pairs, fn) => group(pairs).map(([key, values]) => [key, values.reduce((a, b) => fn(a, b))]);
const countValues = (records) => group(records.map((record) => [record, 1])).map(([key, ones]) => [key, ones.length]);

function cogroup(left, right) {
  const valuesOf = (pairs, key) => pairs.filter(([other]) => idOf(other) === idOf(key)).map(([, value]) => value);
  return group([...left, ...right]).map(([key]) => [key, [valuesOf(left, key), valuesOf(right, key)]]);
}

const joining = (padLeft, padRight) => (_node, left, right) =>
  cogroup(left, right).flatMap(([key, [lefts, rights]]) =>
    (lefts.length === 0 && padLeft ? [null] : lefts).flatMap((a) =>
      (rights.length === 0 && padRight ? [null] : rights).map((b) => [key, [a, b]]),
    ),
  );

/** An inverse window remembers its keys. The cases' inverse is subtraction, so a key with no records is at 0. */
function remembering(node, pairs) {
  const present = fold(pairs, node.fn);
  const absent = [...node.memory.values()].filter((key) => !present.some(([other]) => idOf(other) === idOf(key)));
  const result = [...present, ...absent.map((key) => [key, 0])].filter((pair) => node.filter?.(pair) ?? true);
  node.memory = new Map(result.map(([key]) => [idOf(key), key]));
  return result;
}

const single = (records) => records.map((record) => [0, record]);
const valuesOf = (pairs) => pairs.map(([, value]) => value);

/** Each takes the node and its inputs' records; for a window, all the records that it covers. */
const OPERATORS = {
  map: ({ fn }, records) => records.map((record) => fn(record)),
  flatMap: ({ fn }, records) => records.flatMap((record) => fn(record)),
  filter: ({ fn }, records) => records.filter((record) => fn(record)),
  mapValues: ({ fn }, pairs) => pairs.map(([key, value]) => [key, fn(value)]),
  flatMapValues: ({ fn }, pairs) => pairs.flatMap(([key, value]) => fn(value).map((each) => [key, each])),
  mapPartitions: ({ fn }, records) => fn(records),
  transform: ({ fn }, records) => fn(records),
  repartition: (_node, records) => records,
  print: (_node, records) => records,
  window: (_node, records) => records,
  union: (_node, ...inputs) => inputs.flat(),
  count: (_node, records) => [records.length],
  countByValue: (_node, records) => countValues(records),
  countByValueAndWindow: (_node, records) => countValues(records),
  groupByKey: (_node, pairs) => group(pairs),
  groupByKeyAndWindow: (_node, pairs) => group(pairs),
  reduce: ({ fn }, records) => valuesOf(fold(single(records), fn)),
  reduceByKey: ({ fn }, pairs) => fold(pairs, fn),
  combineByKey: ({ create, add }, pairs) =>
    group(pairs).map(([key, [first, ...rest]]) => [key, rest.reduce((a, b) => add(a, b), create(first))]),
  cogroup: (_node, left, right) => cogroup(left, right),
  join: joining(false, false),
  leftOuterJoin: joining(false, true),
  rightOuterJoin: joining(true, false),
  fullOuterJoin: joining(true, true),
  reduceByKeyAndWindow: (node, pairs) => (node.inverse ? remembering(node, pairs) : fold(pairs, node.fn)),
  reduceByWindow: (node, records) => valuesOf(OPERATORS.reduceByKeyAndWindow(node, single(records))),
  countByWindow(node, records) {
    node.started ||= records.length > 0;
    return node.started ? [records.length] : [];
  },
  updateStateByKey(node, pairs) {
    const updated = cogroup([...node.memory.values()], pairs).map(([key, [[state], values]]) => [
      key,
      node.fn(values, state, key),
    ]);
    node.memory = new Map(updated.filter(([, state]) => state != null).map((pair) => [idOf(pair[0]), pair]));
    return [...node.memory.values()];
  },
  mapWithState({ fn, memory, emit }, pairs) {
    const mapped = pairs.map(([key, value]) =>
      fn(key, value, {
        exists: () => memory.has(idOf(key)),
        get: () => memory.get(idOf(key))[1],
        update: (state) => memory.set(idOf(key), [key, state]),
        remove: () => memory.delete(idOf(key)),
      }),
    );
    return emit === 'snapshots' ? [...memory.values()] : mapped;
  },
};

/** Every node's batches at one-second intervals, with null where it does not fire. Nodes follow their inputs. */
export function referenceRun(nodes, given) {
  const count = Math.max(...Object.values(given).map(({ length }) => length));
  const streams = {};
  const slides = {};
  for (const written of nodes) {
    const { id, type, inputs = [] } = written;
    const code = ['fn', 'inverse', 'filter', 'create', 'add'].map((name) => [name, compile(written[name])]);
    const node = { ...written, ...Object.fromEntries(code), memory: new Map() };
    const seconds = (duration) => duration && parseDuration(duration) / 1000;
    slides[id] = seconds(written.slide) ?? slides[inputs[0]] ?? 1;
    streams[id] = Array.from({ length: count }, (_, index) => {
      if (type === 'queue') return given[id][index] ?? [];
      if ((index + 1) % slides[id] !== 0) return null;
      const from = Math.max(0, index + 1 - (seconds(written.length) ?? 1));
      const covered = inputs.map((input) => streams[input].slice(from, index + 1).flatMap((batch) => batch ?? []));
      return structuredClone(OPERATORS[type](node, ...structuredClone(covered)));
    });
  }
  return streams;
}
