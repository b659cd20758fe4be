import { optional, type Setting, SettingError, text } from '../../shared/pipeline/settings.ts';

const EXAMPLE = 'postgres://weir@localhost:5432/shop';

/** Postgres cuts longer names short without a word, so that two could become one. */
export const LONGEST_NAME = 63;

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
    throw new SettingError('is not a Postgres address.', `Write it like "${EXAMPLE}".`);
  }
  if (!fromEnvironment && /^[^/]*\/\/[^/:]*:[^?]+@|[?&](ssl)?password=/i.test(written)) {
    throw new SettingError(
      'holds a password, which may not stand in the file.',
      'Write "url": { "env": "NAME" }, or leave the password out and add "password": { "env": "NAME" }.',
    );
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
  throw new SettingError('is not a valid address.', `Write it like "${EXAMPLE}", and percent-encode / ? # and @.`);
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
    part !== '' && !part.includes('\0') && Buffer.byteLength(part) <= LONGEST_NAME;
  if (Object.values(table).every(fits)) return table;
  const remedy = `Write TABLE or SCHEMA.TABLE, each of 1 to ${LONGEST_NAME} bytes.`;
  throw new SettingError('is not a name that Postgres can hold.', remedy);
}

export function showTable({ schema, name }: TableName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}
