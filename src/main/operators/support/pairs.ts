import type { Collector, Pair, ShuffleOutput } from '../../contracts/operator.ts';
import { isPair } from '../../formats/values/display.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/operators.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { json, mustBe, optional, type Setting } from '../../shared/pipeline/settings.ts';

function describeNonPair(record: unknown): Localizable {
  if (Array.isArray(record)) return messages.anArray({ length: record.length });
  return record === null ? messages.aNull : messages.ofType({ type: typeof record });
}

export function asPair(record: unknown): Pair {
  if (isPair(record)) return record;
  throw new WeirError(messages.needsPairs({ actual: describeNonPair(record) }));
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
    Array.isArray(raw) && raw.every(isPair) ? raw : mustBe(messages.statePairs, raw),
  ),
);
