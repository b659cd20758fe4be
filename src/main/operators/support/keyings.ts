import type { Keying } from './combining.ts';
import { asPair } from './pairs.ts';

export const byKey: Keying = { toPair: asPair, fromPair: (key, result) => [key, result] };

/** Each record is its own key, and counts as 1. */
export const byValue: Keying = { toPair: (record) => [record, 1], fromPair: byKey.fromPair };

/** All records have one key, which the result leaves out. */
export const asOne: Keying = { toPair: (record) => [0, record], fromPair: (_key, result) => result };

/** All records have one key, and each counts as 1. */
export const asOneCount: Keying = { ...asOne, toPair: () => [0, 1] };
