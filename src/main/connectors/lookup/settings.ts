import { extname } from 'node:path';
import type { SpecProblem } from '../../contracts/node-spec.ts';
import { csvSettings } from '../../formats/csv/csv-settings.ts';
import { encodingSetting } from '../../formats/lines/encodings.ts';
import { notationSettings } from '../../formats/notation/notation.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { choice, duration, list, optional, path, type SettingValues, text } from '../../shared/pipeline/settings.ts';
import { passwordSetting, urlSetting } from '../postgres/settings.ts';

export const lookupSettings = {
  path: optional(path({ help: 'A CSV, JSON, JSON Lines or SQLite file.', example: 'customers.csv', picks: 'file' })),
  url: optional(urlSetting),
  password: passwordSetting,
  table: optional(text({ help: 'For a database: the table or view to read.', example: 'customers' })),
  query: optional(
    text({ help: 'For a database: a SELECT, in place of "table".', example: 'SELECT id, name FROM customers' }),
  ),
  key: list({ help: 'The stored columns to match.', example: 'id' }),
  field: optional(
    list({
      help: 'The fields of a record that match "key". By default a pair\'s key, the fields of the same names, or the record itself.',
      example: 'customer.id',
      picks: 'field',
    }),
  ),
  join: choice(['left', 'inner'], { help: 'Whether a record with no match is kept or dropped.', default: 'left' }),
  as: optional(text({ help: 'For objects: one field for the row, in place of its columns.', example: 'customer' })),
  refresh: optional(
    duration({
      help: 'How often to look for changes. By default every batch for a file, and every 30s for Postgres.',
      example: '5m',
      zero: true,
    }),
  ),
  numbers: optional(list({ help: 'The columns to read as numbers. An empty cell is then null.', example: ['price'] })),
  format: optional(choice(['csv', 'json', 'jsonl', 'sqlite'], { help: 'By default, what the file name says.' })),
  encoding: encodingSetting({ help: 'The encoding of a text file.', default: 'auto' }),
  ...csvSettings,
  ...notationSettings,
};

export type LookupSettings = SettingValues<typeof lookupSettings>;
export type Format = NonNullable<LookupSettings['format']> | 'postgres';

const EXTENSIONS: [RegExp, Format][] = [
  [/^\.(csv|tsv|tab|txt)$/i, 'csv'],
  [/^\.json$/i, 'json'],
  [/^\.(jsonl|ndjson)$/i, 'jsonl'],
  [/^\.(db3?|sqlite3?)$/i, 'sqlite'],
];

export function formatOf({ url, path = '', format, table, query }: LookupSettings): Format | undefined {
  if (url !== undefined) return 'postgres';
  const named = format ?? EXTENSIONS.find(([pattern]) => pattern.test(extname(path)))?.[1];
  return named ?? ((table ?? query) === undefined ? undefined : 'sqlite');
}

export function checkLookup(settings: LookupSettings): SpecProblem[] {
  const { path, url, table, query, key, field } = settings;
  const problem = (setting: string, message: Localizable, suggestion: Localizable): SpecProblem[] => [
    { setting, message, suggestion },
  ];
  if ((path === undefined) === (url === undefined)) {
    return problem('path', messages.needsPathOrUrl, messages.setPathOrUrl);
  }
  if (path?.includes('://')) return problem('path', messages.pathNotLocal, messages.urlForPostgres);
  const format = formatOf(settings);
  if (!format) {
    const remedy = messages.setFormat;
    return problem('format', messages.formatUnknown, remedy);
  }
  const isDatabase = format === 'sqlite' || format === 'postgres';
  if (isDatabase && (table === undefined) === (query === undefined)) {
    return problem('table', messages.needsTableOrQuery, messages.setTableOrQuery);
  }
  if (field && field.length !== key.length) {
    return problem(
      'field',
      messages.fieldCountDiffers({ fields: field.length, keys: key.length }),
      messages.fieldForEachKey,
    );
  }
  const unused: (keyof LookupSettings)[] = [
    ...(isDatabase ? [] : (['table', 'query'] as const)),
    ...(format === 'csv' ? [] : (['delimiter', 'columns', 'headerLine'] as const)),
    format === 'postgres' ? 'format' : 'password',
  ];
  return unused
    .filter((name) => settings[name] !== undefined)
    .flatMap((name) => problem(name, messages.settingUnused({ name, format }), messages.removeIt));
}
