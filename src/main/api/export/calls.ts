import type { NodeDocument } from '../../shared/pipeline/pipeline.ts';
import { literal } from './literals.ts';

/**
 * How the library spells each node type: the settings that its method takes in order. A `?` marks those that may be left
 * out at the end, `*` is the other input, and `{}` is all settings in one object. The first form that fits is used.
 */
const FORMS: [types: string, ...forms: string[]][] = [
  ['map flatMap filter mapValues flatMapValues mapPartitions transform reduce reduceByKey mapWithState', 'fn'],
  ['glom count countByValue groupByKey', ''],
  ['union cogroup join leftOuterJoin rightOuterJoin fullOuterJoin', '*'],
  ['transformWith', '* fn'],
  ['repartition', 'partitions'],
  ['combineByKey', 'create add merge'],
  ['window countByWindow countByValueAndWindow groupByKeyAndWindow', 'length slide?'],
  ['reduceByWindow', 'fn length slide?', 'fn inverse length slide?'],
  ['reduceByKeyAndWindow', 'fn length slide?', 'fn inverse length slide? filter?'],
  ['updateStateByKey', 'fn initial?'],
  ['select', 'fields'],
  ['print', 'limit?'],
  ['splitWords grep parseJson parseCsv extract where keyBy aggregate top distinct eventTimeWindow lookup', '{}'],
  ['toFiles toKafka toSqlite toPostgres toHttp dashboard', '{}'],
];

const SOURCE_METHODS: Record<string, string> = {
  kafka: 'kafkaStream',
  kafkaReceiver: 'kafkaReceiverStream',
  generator: 'generatorStream',
};

type Settings = Record<string, unknown>;

function call(method: string, values: string[]): string {
  return `${method}(${values.join(', ')})`;
}

function inObject(settings: Settings): string[] {
  return Object.keys(settings).length > 0 ? [literal(settings)] : [];
}

function argumentsFor(form: string, settings: Settings, others: string[]): string[] | undefined {
  if (form === '{}') return inObject(settings);
  const slots = form.split(' ').filter(Boolean);
  const names = slots.map((slot) => slot.replace('?', ''));
  // A setting from the environment has no place among typed arguments.
  const fits = ([name, value]: [string, unknown]): boolean =>
    names.includes(name) && (value as Settings)?.env === undefined;
  if (!Object.entries(settings).every(fits)) return undefined;
  if (slots.some((slot) => slot !== '*' && !slot.endsWith('?') && !Object.hasOwn(settings, slot))) return undefined;
  const values = names.flatMap((name) => (name === '*' ? others : literal(settings[name])));
  return values.slice(0, values.findLastIndex((value) => value !== 'undefined') + 1);
}

/** The call that adds any node to its first input. */
export function throughCall(type: string, settings: Settings, others: string[]): string {
  const rest = others.length > 0 ? [literal(settings), `[${others.join(', ')}]`] : inObject(settings);
  return call('through', [literal(type), ...rest]);
}

/** The call by the type's own method, where it has one that takes these settings. */
export function methodCall(type: string, settings: Settings, others: string[]): string | undefined {
  const [, ...forms] = FORMS.find(([types]) => types.split(' ').includes(type)) ?? [];
  const values = forms.map((form) => argumentsFor(form, settings, others)).find(Boolean);
  return values && call(type, values);
}

export function sourceCall({ type }: NodeDocument, settings: Settings): string {
  const { host = '127.0.0.1', port, ...more } = settings;
  if (type === 'socket' && typeof host === 'string' && typeof port === 'number') {
    return call('socketTextStream', [literal(host), literal(port), ...inObject(more)]);
  }
  const { path, ...rest } = settings;
  if (type === 'files' && typeof path === 'string') {
    return call(rest.format || rest.parser ? 'fileStream' : 'textFileStream', [literal(path), ...inObject(rest)]);
  }
  if (Object.hasOwn(SOURCE_METHODS, type)) return call(SOURCE_METHODS[type]!, [literal(settings)]);
  const kinds = new Set(
    type === 'queue' && Array.isArray(rest.batches) ? rest.batches.flat().map((item) => typeof item) : [],
  );
  const kind = kinds.size === 1 && !kinds.has('object') ? `<${[...kinds][0]}>` : '';
  return call(`source${kind}`, [literal(type), ...inObject(settings)]);
}
