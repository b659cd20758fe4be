import { defineSink } from '../../contracts/sink.ts';
import { notationSettings } from '../../formats/notation/notation.ts';
import { TransientError, WeirError } from '../../shared/errors.ts';
import { messages as sqlMessages } from '../../shared/messages/catalogs/sql.ts';
import { messages } from '../../shared/messages/catalogs/sqlite.ts';
import { path, refine, SettingError, text } from '../../shared/pipeline/settings.ts';
import { type Cell, type EncodedRows, kindOfCell, rowWriter } from '../sql/rows.ts';
import { indexAdded, keySetting, ROW_DETAILS, readTableName, tableSink } from '../sql/table-sink.ts';

function readSqliteTable(name: string): string {
  if (!/^sqlite_/i.test(name)) return readTableName(name);
  throw new SettingError(messages.nameReserved, sqlMessages.chooseAnotherName);
}

function readLocalPath(written: string): string {
  if (!/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(written)) return written;
  throw new SettingError(messages.pathIsAddress, messages.writePath);
}

function checkCell(cell: Cell, name: string): void {
  if (typeof cell !== 'bigint' || kindOfCell(cell) !== 'huge') return;
  throw new WeirError(messages.integerTooLarge({ name }));
}

const settings = {
  path: refine(
    path({ help: 'The database file. It is made if need be.', example: 'results.db', picks: 'file' }),
    readLocalPath,
  ),
  table: refine(text({ help: 'The table to write to.', example: 'counts' }), readSqliteTable),
  key: keySetting,
  ...notationSettings,
};

export const toSqlite = defineSink<typeof settings, unknown, EncodedRows>({
  type: 'toSqlite',
  summary: 'Adds records to an SQLite table, or updates its rows by key.',
  details: ROW_DETAILS,
  settings,
  guarantee: () => 'exactly once',

  async open({ path, table, key = [], ...notation }, context) {
    const [{ withDatabase }, { writeTable }] = await Promise.all([import('./database.ts'), import('./write-table.ts')]);
    try {
      // Opening the database now reports a wrong path at the start, and not with the first record.
      withDatabase(path, 'write', (database) => database.pragma('schema_version'));
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
    }
    return tableSink(table, context, (batch, receipt) => {
      const done = withDatabase(path, 'write', (database) =>
        writeTable(database, { table, key, ...notation }, batch, receipt),
      );
      if (done.indexed) context.notify('info', indexAdded(table, key));
      return done.written;
    });
  },

  writer: ({ key = [] }, context) => ({ open: () => rowWriter(key, { checkCell }, context) }),
});
