import { defineSink } from '../../contracts/sink.ts';
import { TransientError, WeirError } from '../../shared/errors.ts';
import { path, refine, SettingError, text } from '../../shared/pipeline/settings.ts';
import { type Cell, kindOfCell, rowWriter, type StagedRows } from '../sql/rows.ts';
import { indexAdded, keySetting, ROW_DETAILS, readTableName, tableSink } from '../sql/table-sink.ts';

function readSqliteTable(name: string): string {
  if (!/^sqlite_/i.test(name)) return readTableName(name);
  throw new SettingError('starts with "sqlite_", which SQLite keeps for itself.', 'Choose another name.');
}

function readLocalPath(written: string): string {
  if (!/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(written)) return written;
  throw new SettingError('is an address, and SQLite needs a file.', 'Write a path, such as "out/results.db".');
}

function checkCell(cell: Cell, name: string): void {
  if (typeof cell !== 'bigint' || kindOfCell(cell) !== 'huge') return;
  throw new WeirError(`"${name}" does not fit SQLite's 64-bit integers. Turn it into text, with String().`);
}

const settings = {
  path: refine(
    path({ help: 'The database file. It is made if need be.', example: 'results.db', picks: 'file' }),
    readLocalPath,
  ),
  table: refine(text({ help: 'The table to write to.', example: 'counts' }), readSqliteTable),
  key: keySetting,
};

export const toSqlite = defineSink<typeof settings, unknown, StagedRows>({
  type: 'toSqlite',
  summary: 'Adds records to an SQLite table, or updates its rows by key.',
  details: ROW_DETAILS,
  settings,
  guarantee: () => 'exactly once',

  async open({ path, table, key = [] }, context) {
    const [{ withDatabase }, { writeTable }] = await Promise.all([import('./database.ts'), import('./write-table.ts')]);
    try {
      // A wrong path shows now, and not with the first record.
      withDatabase(path, 'write', (database) => database.pragma('schema_version'));
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
    }
    return tableSink(table, context, (batch, receipt) => {
      const done = withDatabase(path, 'write', (database) => writeTable(database, { table, key }, batch, receipt));
      if (done.indexed) context.notify('info', indexAdded(table, key));
      return done.written;
    });
  },

  writer: ({ key = [] }) => ({ open: () => rowWriter(key, { checkCell }) }),
});
