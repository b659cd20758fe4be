import { messages } from '../../shared/messages/catalogs/postgres.ts';
import { optional, type Setting, SettingError, text } from '../../shared/pipeline/settings.ts';

const EXAMPLE = 'postgres://weir@localhost:5432/shop';

/** Postgres silently truncates longer names, so two of them could become one. */
export const MAX_NAME_BYTES = 63;

export interface Login {
  url: string;
  password?: string;
}

export interface TableName {
  schema?: string;
  name: string;
}

/** No message here quotes the address, which may hold a password. */
function readUrl(raw: unknown, fromEnvironment = false): string {
  const written = typeof raw === 'string' ? raw.trim().replace(/^jdbc:/i, '') : '';
  if (!/^postgres(ql)?:\/\//i.test(written)) {
    throw new SettingError(messages.notAnAddress, messages.writeAddress({ example: EXAMPLE }));
  }
  if (!fromEnvironment && /^[^/]*\/\/[^/:]*:[^?]+@|[?&](ssl)?password=/i.test(written)) {
    throw new SettingError(messages.holdsPassword, messages.passwordFromEnvironment);
  }
  try {
    const url = new URL(written);
    // An unescaped / ? or # in a password puts the rest of it where a message would show it.
    if (!(url.pathname + url.hash).includes('@') && !/^\?[^=]*@/.test(url.search)) {
      if (fromEnvironment || url.password === '') return url.href;
    }
  } catch {
    // Reported below.
  }
  throw new SettingError(messages.invalidAddress, messages.encodeAddress({ example: EXAMPLE }));
}

export const urlSetting: Setting<string> = {
  info: text({ help: 'The database. A password in it needs { "env": … }, and percent-encoding.', example: EXAMPLE })
    .info,
  read: readUrl,
};

export const passwordSetting = optional(
  text({ help: 'The password, if "url" has none.', secret: true, example: { env: 'PGPASSWORD' } }),
);

/** The first dot divides a schema from its table. Names are taken as written, capitals included. */
export function splitTableName(written: string): TableName {
  const dot = written.indexOf('.');
  return dot < 0 ? { name: written } : { schema: written.slice(0, dot), name: written.slice(dot + 1) };
}

export function readQualifiedName(written: string): TableName {
  const table = splitTableName(written);
  const fits = (part: string): boolean =>
    part !== '' && !part.includes('\0') && Buffer.byteLength(part) <= MAX_NAME_BYTES;
  if (Object.values(table).every(fits)) return table;
  const remedy = messages.writeTableName({ max: MAX_NAME_BYTES });
  throw new SettingError(messages.badTableName, remedy);
}

export function showTable({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}
