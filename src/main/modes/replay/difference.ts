import { formatRecord, isPair } from '../../formats/values/display.ts';
import { canonicalKey } from '../../formats/values/keys.ts';
import type { Changes, DifferenceRow } from '../../shared/history/replay.ts';
import { asJson } from '../test/compare.ts';

const MOST_ROWS = 50;
const CELL_WIDTH = 300;

interface Entry {
  record: unknown;
  /** Equal for records that a test would take as equal. */
  identity: string;
}

function entryOf(record: unknown): Entry {
  return { record, identity: canonicalKey(asJson(record)) };
}

function rowOf(change: DifferenceRow['change'], before: Entry | undefined, after: Entry | undefined): DifferenceRow {
  const records = [before, after].flatMap((entry) => (entry ? [entry.record] : []));
  const keys = new Set(records.map((record) => (isPair(record) ? formatRecord(record[0], CELL_WIDTH) : undefined)));
  const key = keys.size === 1 ? [...keys][0] : undefined;
  const values = records.map((record) => (key === undefined ? record : (record as unknown[])[1]));
  let texts = values.map((value) => formatRecord(value, CELL_WIDTH));
  // 1 and "1" read the same until they are quoted.
  if (change === 'changed' && texts[0] === texts[1])
    texts = values.map((value) => JSON.stringify(asJson(value)).slice(0, CELL_WIDTH));
  return { change, key, recorded: before && texts[0], edited: after && texts.at(-1), times: 1 };
}

/** The first distinct rows, each with how often it occurs. */
class Rows {
  readonly rows = new Map<string, DifferenceRow>();

  add(change: DifferenceRow['change'], before: Entry | undefined, after: Entry | undefined): void {
    const name = `${before?.identity}\n${after?.identity}`;
    const known = this.rows.get(name);
    if (known) known.times++;
    else if (this.rows.size < MOST_ROWS) this.rows.set(name, rowOf(change, before, after));
  }
}

/** Takes out of `entries`, one at a time and from the first, those that have a name. */
function takerOf(entries: Entry[], nameOf: (entry: Entry) => string | undefined): (like: Entry) => Entry | undefined {
  const waiting = new Map<string | undefined, Entry[]>();
  for (let index = entries.length - 1; index >= 0; index--) {
    const name = nameOf(entries[index]!);
    if (!waiting.has(name)) waiting.set(name, []);
    waiting.get(name)!.push(entries[index]!);
  }
  waiting.delete(undefined);
  return (like) => waiting.get(nameOf(like))?.pop();
}

/** How one batch of a stream differs from another, in any order. */
export function compareRecords(recorded: unknown[], edited: unknown[]): Changes & { rows: DifferenceRow[] } {
  const changes: Changes = { added: 0, removed: 0, changed: 0 };
  const [different, same] = [new Rows(), new Rows()];
  let [before, after] = [recorded.map(entryOf), edited.map(entryOf)];

  const pairUp = (change: 'same' | 'changed', nameOf: (entry: Entry) => string | undefined): void => {
    const take = takerOf(before, nameOf);
    const taken = new Set<Entry>();
    after = after.filter((entry) => {
      const partner = take(entry);
      if (!partner) return true;
      taken.add(partner);
      (change === 'same' ? same : different).add(change, partner, entry);
      if (change === 'changed') changes.changed++;
      return false;
    });
    before = before.filter((entry) => !taken.has(entry));
  };

  pairUp('same', ({ identity }) => identity);
  pairUp('changed', ({ record }) => (isPair(record) ? entryOf(record[0]).identity : undefined));
  if (recorded.length === edited.length) pairUp('changed', ({ record }) => (isPair(record) ? undefined : ''));
  // By turns, so that a long list of one kind does not hide the other.
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    if (before[index]) different.add('removed', before[index], undefined);
    if (after[index]) different.add('added', undefined, after[index]);
  }
  const order = ['changed', 'added', 'removed'];
  const listed = [...different.rows.values()].sort((a, b) => order.indexOf(a.change) - order.indexOf(b.change));
  const rows = [...listed, ...same.rows.values()].slice(0, MOST_ROWS);
  return { ...changes, added: after.length, removed: before.length, rows };
}
