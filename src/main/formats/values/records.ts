import { WeirError } from '../../shared/errors.ts';
import { quoteRecord } from './display.ts';

/** What a function gave as its records, as an array. A lazy result is run here, so its errors are the function's. */
export function recordsOf(result: unknown): unknown[] {
  if (Array.isArray(result)) return result;
  if (result === undefined || result === null) return [];
  if (typeof result === 'object' && Symbol.iterator in result) return [...(result as Iterable<unknown>)];
  throw new WeirError(`the function must return an array of records, but returned ${quoteRecord(result)}.`);
}
