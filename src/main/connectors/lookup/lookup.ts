import { defineNarrow } from '../../contracts/operator.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { isPair } from '../../formats/values/display.ts';
import { requiredFieldReader } from '../../formats/values/fields.ts';
import { kindOf, setField } from '../../formats/values/tags.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { RowIndex } from './row-index.ts';
import { checkLookup, type LookupSettings, lookupSettings } from './settings.ts';
import { packVersion, READING_SETTINGS, Snapshots, unpackVersion } from './snapshots.ts';
import type { StoredRow } from './table.ts';
import { openVersions, type TableVersion } from './versions.ts';

/** Gives a value for each of the key's columns. */
function keyPartsReader({ key, field }: LookupSettings): (record: unknown) => unknown[] {
  const readers = (field ?? key).map((path) => requiredFieldReader(path));
  return (record) => {
    const keySource = !field && isPair(record) ? record[0] : record;
    if (field || kindOf(keySource) === 'Object') return readers.map((read) => read(keySource));
    if (key.length === 1) return [keySource];
    if (Array.isArray(keySource) && keySource.length === key.length) return keySource;
    throw new WeirError(messages.keyNeedsArray({ count: key.length }));
  };
}

function joined(record: unknown, row: StoredRow | null, columns: string[], as: string | undefined): unknown {
  if (isPair(record)) return [record[0], [record[1], cloneValue(row)]];
  if (kindOf(record) !== 'Object') return [record, cloneValue(row)];
  // The record is copied, because a function upstream may emit the same object many times.
  const object: StoredRow = { ...(record as StoredRow) };
  if (as !== undefined) setField(object, as, cloneValue(row));
  else {
    for (const name of columns) {
      if (!Object.hasOwn(object, name))
        setField(object, name, row && Object.hasOwn(row, name) ? cloneValue(row[name]) : null);
    }
  }
  return object;
}

export const lookup = defineNarrow({
  type: 'lookup',
  summary: 'Joins each record with stored data: a CSV or JSON file, SQLite or Postgres.',
  details:
    'A pair gives `[key, [value, row]]`, an object gains the columns that it lacks, and anything else gives ' +
    '`[record, row]`, once for each matching row. With no match they are null. A number matches text that spells it. ' +
    'The data is refreshed between batches.',
  settings: lookupSettings,
  example: { path: 'customers.csv', key: 'id' },
  check: checkLookup,
  form: 'flatMap',

  side: {
    open: (settings, context, saved) => openVersions(settings, context, saved as TableVersion | undefined),
    load: async (settings, { dataDir }, version) =>
      new RowIndex(await new Snapshots(dataDir, settings).load(version as string), settings.key, settings),
    pack: ({ dataDir }, version) => packVersion(dataDir, version),
    unpack: ({ dataDir }, version, data) => unpackVersion(dataDir, version, data),
    readsBy: READING_SETTINGS,
  },

  step(settings, side) {
    const readKey = keyPartsReader(settings);
    const { join, as } = settings;
    return (record) => {
      const index = side() as RowIndex;
      const rows = index.find(readKey(record));
      if (rows.length === 0) return join === 'left' ? [joined(record, null, index.otherColumns, as)] : null;
      return rows.map((row, at) => joined(at === 0 ? record : cloneValue(record), row, index.otherColumns, as));
    };
  },
});
