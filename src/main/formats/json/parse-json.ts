import { WeirError } from '../../shared/errors.ts';
import { withLongIntegers } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { MAX_JSON_DEPTH } from '../values/json.ts';

/** Counting brackets is much quicker than walking the value, and rules out nearly every text. */
function hasManyBrackets(text: string): boolean {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) {
      if (++count > MAX_JSON_DEPTH) return true;
    }
  }
  return false;
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (levels === 0) return true;
  return (Array.isArray(value) ? value : Object.values(value)).some((item) => nestsDeeperThan(item, levels - 1));
}

/**
 * Reads a record's JSON. It is `JSON.parse`, except that an integer beyond 2^53 becomes a `LongInteger`, and that a
 * value which nests deeper than Weir can store is refused with a `WeirError`.
 */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (text.length > 2 * MAX_JSON_DEPTH && hasManyBrackets(text) && nestsDeeperThan(value, MAX_JSON_DEPTH)) {
    throw new WeirError(messages.nestsTooDeep({ most: MAX_JSON_DEPTH }));
  }
  return withLongIntegers(value, text);
}
