import type { Collector, Pair, ShuffleOutput } from '../../contracts/operator.ts';
import { isPair } from '../../formats/values/display.ts';
import { WeirError } from '../../shared/errors.ts';
import { json, mustBe, optional, type Setting } from '../../shared/pipeline/settings.ts';

export function asPair(record: unknown): Pair {
  if (isPair(record)) return record;
  const got = Array.isArray(record)
    ? `an array of ${record.length}`
    : record === null
      ? 'null'
      : `of type ${typeof record}`;
  throw new WeirError(
    `it needs [key, value] pairs, and this record is ${got}. Put keyBy before it, or a map such as word => [word, 1].`,
  );
}

/** Sends pairs as they come. */
export function collectPairs({ send }: ShuffleOutput): Collector {
  return { add: (record) => send(...asPair(record)) };
}

/** Sends records as they come, with no key. */
export function collectRecords({ send }: ShuffleOutput): Collector {
  return { add: (record) => send(undefined, record) };
}

export function valuesOf(pairs: Pair[]): unknown[] {
  return pairs.map(([, value]) => value);
}

export const initialState: Setting<Pair[] | undefined> = optional(
  json({ help: 'The state that keys start with, as [key, state] pairs.', example: [['hello', 1]] }, (raw) =>
    Array.isArray(raw) && raw.every(isPair) ? raw : mustBe('a list of [key, state] pairs', raw),
  ),
);
