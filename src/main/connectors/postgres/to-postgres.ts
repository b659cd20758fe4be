import { defineSink } from '../../contracts/sink.ts';
import { messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { quote, refine, text } from '../../shared/pipeline/settings.ts';
import { rowWriter, type StagedRows } from '../sql/rows.ts';
import { indexAdded, keySetting, ROW_DETAILS, readTableName, tableSink } from '../sql/table-sink.ts';
import { LONGEST_NAME, passwordSetting, readQualifiedName, showTable, urlSetting } from './settings.ts';

const SYSTEM_COLUMNS = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid'];

function checkName(name: string): void {
  const tooLong = Buffer.byteLength(name) > LONGEST_NAME;
  if (!tooLong && !SYSTEM_COLUMNS.includes(name)) return;
  const fault = tooLong
    ? `is longer than the ${LONGEST_NAME} bytes that Postgres allows`
    : 'is one that Postgres keeps for itself';
  throw new WeirError(`the column name ${quote(name)} ${fault}. Rename the field with select.`);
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
};

export const toPostgres = defineSink<typeof settings, unknown, StagedRows>({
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
    return `Logged in to ${session.server}.`;
  },

  async open({ url, password, table, key = [] }, context) {
    const [{ Session }, { writeTable }] = await Promise.all([import('./session.ts'), import('./write-table.ts')]);
    const session = new Session({ url, password }, context.signal);
    const warned = new Set<string>();

    const transaction: typeof session.transaction = async (mode, action) => {
      try {
        const result = await session.transaction(mode, action);
        context.setStatus({ state: 'ok', text: `Connected to ${session.server}` });
        return result;
      } catch (error) {
        const waits = error instanceof TransientError;
        context.setStatus({
          state: waits ? 'waiting' : 'error',
          text: `${waits ? 'Waiting for' : 'Refused by'} ${session.server}`,
        });
        throw error;
      }
    };

    // A wrong login shows now, and not with the first record. A server that is down may be up by then.
    await transaction('read', async () => undefined).catch((error) => {
      if (!(error instanceof TransientError)) throw error;
      context.notify('warning', messageOf(error));
    });

    const sink = tableSink(showTable(table), context, async (batch, receipt) => {
      const done = await transaction('write', (client) => writeTable(client, { table, key }, batch, receipt));
      if (done.indexed) context.notify('info', indexAdded(showTable(table), key));
      for (const column of done.mended) {
        if (warned.has(column)) continue;
        warned.add(column);
        const cause = `column "${column}" got a character that Postgres cannot hold, such as NUL.`;
        context.notify('warning', `${cause} Each is stored as U+FFFD. To keep them, write the field as bytes.`);
      }
      return done.written;
    });
    return { ...sink, close: () => session.close() };
  },

  writer: ({ key = [] }) => ({ open: () => rowWriter(key, { checkName }) }),
});
