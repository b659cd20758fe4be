import { defineSink } from '../../contracts/sink.ts';
import { notationSettings } from '../../formats/notation/notation.ts';
import { TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/postgres.ts';
import { quote, refine, text } from '../../shared/pipeline/settings.ts';
import { type EncodedRows, rowWriter } from '../sql/rows.ts';
import { indexAdded, keySetting, ROW_DETAILS, readTableName, tableSink } from '../sql/table-sink.ts';
import { MAX_NAME_BYTES, passwordSetting, readQualifiedName, showTable, urlSetting } from './settings.ts';

const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

function checkName(name: string): void {
  const tooLong = Buffer.byteLength(name) > MAX_NAME_BYTES;
  if (!tooLong && !SYSTEM_COLUMNS.includes(name)) return;
  const column = quote(name);
  throw new WeirError(
    tooLong ? messages.columnNameTooLong({ column, max: MAX_NAME_BYTES }) : messages.columnNameReserved({ column }),
  );
}

const settings = {
  url: urlSetting,
  password: passwordSetting,
  table: refine(text({ help: 'The table to write to, as TABLE or SCHEMA.TABLE.', example: 'counts' }), (written) => {
    const table = readQualifiedName(written);
    readTableName(table.name);
    return table;
  }),
  key: keySetting,
  ...notationSettings,
};

export const toPostgres = defineSink<typeof settings, unknown, EncodedRows>({
  type: 'toPostgres',
  summary: 'Adds records to a Postgres table, or updates its rows by key.',
  details: ROW_DETAILS,
  settings,
  guarantee: () => 'exactly once',

  async testConnection({ url, password }, { signal }) {
    const { Session } = await import('./session.ts');
    const session = new Session({ url, password }, signal);
    await session.transaction('read', async () => undefined);
    await session.close();
    return messages.loggedIn({ server: session.server });
  },

  async open({ url, password, table, key = [], decimal, dateOrder }, context) {
    const [{ Session }, { writeTable }] = await Promise.all([import('./session.ts'), import('./write-table.ts')]);
    const session = new Session({ url, password }, context.signal);
    const warned = new Set<string>();

    const transaction: typeof session.transaction = async (mode, action) => {
      try {
        const result = await session.transaction(mode, action);
        context.setStatus({ state: 'ok', text: messages.statusConnected({ server: session.server }) });
        return result;
      } catch (error) {
        const waits = error instanceof TransientError;
        context.setStatus({
          state: waits ? 'waiting' : 'error',
          text: (waits ? messages.statusWaiting : messages.statusRefused)({ server: session.server }),
        });
        throw error;
      }
    };

    // Connecting now reports a wrong login at the start. A server that is down only causes a warning, since it may be
    // up by the first record.
    await transaction('read', async () => undefined).catch((error) => {
      if (!(error instanceof TransientError)) throw error;
      context.notify('warning', error.reason);
    });

    const sink = tableSink(showTable(table), context, async (batch, receipt) => {
      const done = await transaction('write', (client) =>
        writeTable(client, { table, key, decimal, dateOrder }, batch, receipt),
      );
      if (done.indexed) context.notify('info', indexAdded(showTable(table), key));
      for (const column of done.sanitizedColumns) {
        if (warned.has(column)) continue;
        warned.add(column);
        context.notify('warning', messages.charactersReplaced({ column }));
      }
      return done.written;
    });
    return { ...sink, close: () => session.close() };
  },

  writer: ({ key = [] }, context) => ({ open: () => rowWriter(key, { checkName }, context) }),
});
