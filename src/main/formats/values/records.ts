import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/values.ts';
import { quoteRecord } from './display.ts';

/**
 * Turns a user function's result into an array of records. An iterable is consumed here, so that whatever it throws
 * counts as that function's error.
 */
export function recordsOf(result: unknown): unknown[] {
  if (Array.isArray(result)) return result;
  if (result === undefined || result === null) return [];
  if (typeof result === 'object' && Symbol.iterator in result) return [...(result as Iterable<unknown>)];
  throw new WeirError(messages.notRecords({ result: quoteRecord(result) }));
}
