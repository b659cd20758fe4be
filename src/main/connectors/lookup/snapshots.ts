import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../base/write-whole.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/lookup.ts';
import { formatOf, type LookupSettings } from './settings.ts';
import type { Table } from './table.ts';

function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 16);
}

export const READING_SETTINGS = [
  'path',
  'url',
  'format',
  'table',
  'query',
  'key',
  'numbers',
  'encoding',
  'delimiter',
  'columns',
  'headerLine',
  'decimal',
] satisfies (keyof LookupSettings)[];

export function packVersion(folder: string, version: string): Promise<Uint8Array> {
  return readFile(join(folder, version));
}

export async function unpackVersion(folder: string, version: string, data: Uint8Array): Promise<void> {
  if (!/^[\da-f]{16}-[\da-f]{16}$/.test(version)) throw new WeirError(messages.recordingDamaged);
  await writeWhole(join(folder, version), data);
}

/**
 * The versions of a lookup's data, one file each. A version is named by the settings that it was read under and by
 * its content, so that equal data is one version, and data from before an edit is never taken for current.
 */
export class Snapshots {
  private readonly folder: string;
  private readonly prefix: string;

  constructor(folder: string, settings: LookupSettings) {
    const { path, url, table, query, key, numbers, encoding, delimiter, columns, headerLine } = settings;
    const address = url && new URL(url);
    const place = address ? [address.host, address.pathname, address.searchParams.get('host')] : path;
    const reading = [place, formatOf(settings), table, query, key, numbers, encoding, delimiter, columns, headerLine];
    // It is added only when set, so that versions which were stored without this setting keep their names.
    if (settings.decimal) reading.push(settings.decimal);
    this.folder = folder;
    this.prefix = `${digest(JSON.stringify(reading))}-`;
  }

  has(version: string): boolean {
    return version.startsWith(this.prefix) && existsSync(join(this.folder, version));
  }

  async save({ columns, rows }: Table): Promise<string> {
    const bytes = encodeValue({ columns, rows });
    const version = this.prefix + digest(bytes);
    if (!this.has(version)) await writeWhole(join(this.folder, version), bytes);
    return version;
  }

  /** A batch that was planned before an edit gets the data that the edited node read when it opened. */
  async load(planned: string): Promise<Table> {
    try {
      const edited = !planned.startsWith(this.prefix);
      const version =
        (edited && (await readdir(this.folder)).find((name) => this.has(name) && !name.includes('.'))) || planned;
      const bytes = await readFile(join(this.folder, version));
      if (!version.endsWith(digest(bytes))) throw new WeirError(messages.versionDamaged({ version }));
      return decodeValue(bytes) as Table;
    } catch (error) {
      throw new WeirError(messages.snapshotUnreadable({ folder: this.folder, reason: reasonOf(error) }));
    }
  }

  async keepOnly(versions: string[]): Promise<void> {
    for (const name of await readdir(this.folder)) {
      if (!versions.includes(name)) await rm(join(this.folder, name), { force: true });
    }
  }
}
