import { inspect } from 'node:util';
import type { RecordView } from '../../shared/history/history.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { showEscapes } from './escaped-text.ts';
import { kindOf } from './tags.ts';

const VIEW_LENGTH = 500;
const SHOWN_DEPTH = 32;

export function isPair(record: unknown): record is [key: unknown, value: unknown] {
  return Array.isArray(record) && record.length === 2;
}

/**
 * A record as `print` shows it and a text file holds it: text as it is, a pair as Spark's `(a,1)`, other arrays in
 * brackets, and objects as JSON. Past `limit` characters it is cut, and the rest is never looked at.
 */
export function formatRecord(record: unknown, limit = Number.POSITIVE_INFINITY): string {
  let text = '';
  const parents: object[] = [];

  function list<Item>(open: string, items: Iterable<Item>, close: string, each: (item: Item) => void): void {
    let separator = '';
    text += open;
    for (const item of items) {
      if (text.length > limit) return;
      text += separator;
      separator = ',';
      each(item);
    }
    text += close;
  }

  function write(value: unknown, json: boolean): void {
    if (typeof value === 'string') {
      const shown = value.length > limit ? value.slice(0, limit + 1) : value;
      text += json ? JSON.stringify(shown) : shown;
    } else if (typeof value !== 'object' || value === null || value instanceof LongInteger) text += String(value);
    else if (parents.includes(value) || parents.length > SHOWN_DEPTH) text += '...';
    else {
      parents.push(value);
      writeObject(value, json);
      parents.pop();
    }
  }

  function writeObject(value: object, json: boolean): void {
    if (isPair(value) && !json) list('(', value, ')', (item) => write(item, false));
    else if (Array.isArray(value) || value instanceof Set) list('[', value, ']', (item) => write(item, json));
    else if (value instanceof Date) write(value.toJSON(), json);
    else if (value instanceof Error) write(String(value), json);
    else if (value instanceof Map || kindOf(value) === 'Object') {
      list<[unknown, unknown]>('{', value instanceof Map ? value : Object.entries(value), '}', ([name, item]) => {
        write(name, true);
        text += ':';
        write(item, true);
      });
    } else write(inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true }), json);
  }

  write(record, false);
  return text.length > limit ? `${text.slice(0, limit).replace(/\p{Surrogate}$/u, '')}…` : text;
}

/** A record inside a message. Text is quoted, so that an empty or blank one can be seen. */
export function quoteRecord(record: unknown): string {
  const shown = formatRecord(record, VIEW_LENGTH);
  return typeof record === 'string' ? JSON.stringify(shown) : shown;
}

function viewText(value: unknown): string {
  return showEscapes(formatRecord(value, VIEW_LENGTH));
}

export function viewRecord(record: unknown): RecordView {
  const text = viewText(record);
  if (typeof record === 'string' && /^[{(]/.test(text)) return { text, isText: true };
  if (!isPair(record)) return { text };
  return { text, pair: [viewText(record[0]), viewText(record[1])] };
}
