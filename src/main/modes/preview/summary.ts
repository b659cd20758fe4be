import { viewRecord } from '../../formats/values/display.ts';
import { kindOf } from '../../formats/values/tags.ts';
import type { SeenField, StreamPreview } from '../../shared/contract/preview.ts';
import { LongInteger } from '../../shared/json/long-integer.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';

const SHOWN_RECORDS = 60;
/** A large pipeline shows fewer of each node's, so that the whole preview still comes quickly. */
const SHOWN_IN_ALL = 2400;
/** Each later batch shows this many, however many the earlier ones had. */
const SHOWN_AT_LEAST = 5;
const MOST_FIELDS = 200;
const DEEPEST_FIELD = 4;

function typeOf(value: unknown): string {
  if (value === null || typeof value !== 'object') return value === null ? 'null' : typeof value;
  if (value instanceof LongInteger) return 'number';
  return Array.isArray(value) ? 'array' : isPlainObject(value) ? 'object' : kindOf(value);
}

/** A field that is null in some records takes the type that it has in the others. */
function fieldsOf(records: unknown[]): SeenField[] {
  const seen = new Map<string, SeenField>();
  function visit(value: unknown, parent: string[]): void {
    const inner = Array.isArray(value) ? value.slice(0, 2) : isPlainObject(value) ? value : {};
    for (const [name, item] of parent.length < DEEPEST_FIELD ? Object.entries(inner) : []) {
      const path = [...parent, name];
      const key = JSON.stringify(path);
      if (!seen.has(key) && seen.size === MOST_FIELDS) return;
      if ((seen.get(key)?.type ?? 'null') === 'null') seen.set(key, { path, type: typeOf(item) });
      visit(item, path);
    }
  }
  for (const record of records) visit(record, []);
  return [...seen.values()];
}

/** One stream's batches, cut down to what a page shows of a pipeline with that many nodes. */
export function summarize(batches: (unknown[] | null)[], nodes: number): StreamPreview {
  let room = Math.min(SHOWN_RECORDS, Math.floor(SHOWN_IN_ALL / nodes));
  const kept = batches.map((records) => {
    const first = records?.slice(0, Math.max(room, SHOWN_AT_LEAST));
    room -= first?.length ?? 0;
    return first;
  });
  const records = kept.flatMap((first) => first ?? []);
  return {
    batches: kept.map((first, at) => (first ? { total: batches[at]!.length, records: first.map(viewRecord) } : null)),
    type: records.length > 0 ? typeOf(records[0]) : undefined,
    fields: fieldsOf(records),
  };
}
