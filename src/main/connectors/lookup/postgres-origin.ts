import pg, { type Client, type CustomTypesConfig, type QueryArrayResult } from 'pg';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { qualified } from '../postgres/columns.ts';
import { Session } from '../postgres/session.ts';
import { splitTableName } from '../postgres/settings.ts';
import type { LookupSettings } from './settings.ts';
import { exactInteger, MAX_ROWS, type Origin, tableOf } from './table.ts';

const { builtins } = pg.types;

/** A numeric is a number unless that would lose digits. */
function readNumeric(text: string): unknown {
  return text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1').replace(/^[-0.]+|\./g, '').length <= 15 ? Number(text) : text;
}

/** Parsers for the types that `pg` would give as text though they are numbers, round, or read in the local time zone. */
const PARSERS: Record<number, (text: string) => unknown> = {
  [builtins.INT8]: (text) => exactInteger(BigInt(text)),
  [builtins.NUMERIC]: readNumeric,
  [builtins.JSON]: parseExactJson,
  [builtins.JSONB]: parseExactJson,
  [builtins.DATE]: (text) => text,
  [builtins.INTERVAL]: (text) => text,
  [builtins.TIMESTAMP]: (text) => pg.types.getTypeParser(builtins.TIMESTAMPTZ)(text.replace(/\d(?= BC$|$)/, '$&+00')),
};
const types: CustomTypesConfig = { getTypeParser: (id: number) => PARSERS[id] ?? pg.types.getTypeParser(id) };

/** A statement with a parameter goes by the extended protocol, in which the server takes no second statement. */
function select(client: Client, text: string): Promise<QueryArrayResult> {
  return client.query({ text, values: [MAX_ROWS + 1], rowMode: 'array', types });
}

export function postgresOrigin(url: string, { password, table, query }: LookupSettings, signal: AbortSignal): Origin {
  const session = new Session({ url, password }, signal);
  const source = query === undefined ? qualified(splitTableName(table!)) : `(${query.replace(/[\s;]+$/, '')}\n)`;
  const rows = `SELECT * FROM ${source} AS stored LIMIT $1`;
  // The server computes a checksum of the rows, so that unchanged data is not transferred again.
  const digest = `SELECT count(*), sum(hashtextextended(to_json(weir_row)::text, 0))::text FROM (${rows}) AS weir_row`;
  return {
    name: table === undefined ? messages.theQuery : messages.theTable({ table }),
    read: (known) =>
      session.transaction('read', async (client) => {
        const stamp = String((await select(client, digest)).rows[0]);
        if (stamp === known) return { stamp };
        const result = await select(client, rows);
        const columns = result.fields.map(({ name }) => name);
        return { parse: () => tableOf(columns, result.rows), stamp };
      }),
    close: () => session.close(),
  };
}
