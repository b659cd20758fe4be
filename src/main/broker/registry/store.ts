import { createHash, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { RegistryError } from './errors.ts';
import type { ParsedSchema, SchemaTypeName } from './schema-type.ts';

export interface Reference {
  name: string;
  subject: string;
  version: number;
}

/** A schema as a request gives it, once it is parsed. */
export interface Candidate extends ParsedSchema {
  type: SchemaTypeName;
  references: Reference[];
}

/** One version of a subject, with its schema. */
export interface Version {
  subject: string;
  version: number;
  isDeleted: boolean;
  id: number;
  guid: string;
  type: SchemaTypeName;
  text: string;
  serialized: string | null;
  references: Reference[];
}

type Row = Omit<Version, 'isDeleted' | 'references'> & { deleted: number; refs: string };

const FORMAT = 1;
const TABLES = `
  -- A schema outlasts its versions, so that its id is never given to another schema.
  CREATE TABLE schemas (
    id INTEGER PRIMARY KEY, guid TEXT NOT NULL UNIQUE, type TEXT NOT NULL, text TEXT NOT NULL, serialized TEXT,
    refs TEXT NOT NULL, exact TEXT NOT NULL UNIQUE, normalized TEXT NOT NULL
  );
  CREATE INDEX schemasByNormalized ON schemas (normalized);
  CREATE TABLE versions (
    subject TEXT, version INTEGER, id INTEGER NOT NULL, deleted INTEGER NOT NULL, PRIMARY KEY (subject, version)
  ) WITHOUT ROWID;
  CREATE INDEX versionsById ON versions (id);
  -- The empty subject holds the level of the whole registry.
  CREATE TABLE levels (subject TEXT PRIMARY KEY, level TEXT NOT NULL) WITHOUT ROWID;
  PRAGMA user_version = ${FORMAT};
`;

function digest(schema: Candidate, form: 'exact' | 'normalized'): string {
  return createHash('sha256')
    .update(JSON.stringify([schema.type, schema.references, schema[form]]))
    .digest('base64');
}

/** The registry's file, beside the broker's. Lists of versions are in the order of subject and version. */
export class SchemaStore {
  readonly #database: Sqlite.Database;

  constructor(folder: string) {
    const database = new Sqlite(join(folder, 'schemas.sqlite'));
    this.#database = database;
    try {
      const format = database.pragma('user_version', { simple: true }) as number;
      if (format > FORMAT)
        throw new RegistryError('storeFailed', `${database.name} is from a newer Weir. Update Weir.`);
      if (format === 0) database.transaction(() => database.exec(TABLES))();
    } catch (error) {
      database.close();
      throw error;
    }
  }

  all(): Version[] {
    return this.#select('true');
  }

  /** Includes those that are soft deleted, as the other lists do. */
  versionsOf(subject: string): Version[] {
    return this.#select('subject = ?', subject);
  }

  versionsWith(key: 'id' | 'guid', value: number | string): Version[] {
    return this.#select(`${key} = ?`, value);
  }

  /** The versions, of any subject, whose schema is this one. */
  versionsLike(schema: Candidate, form: 'exact' | 'normalized'): Version[] {
    return this.#select(`${form} = ?`, digest(schema, form));
  }

  referrersOf({ subject, version }: Version): Version[] {
    const refers = `SELECT 1 FROM json_each(refs) WHERE value ->> 'subject' = ? AND value ->> 'version' = ?`;
    return this.#select(`EXISTS (${refers})`, subject, version);
  }

  /** Adds the subject's next version. A schema that is already stored keeps its id. */
  add(subject: string, schema: Candidate, knownId: number | undefined): Version {
    this.#database.transaction(() => {
      const { type, text, serialized = null, references } = schema;
      const digests = [digest(schema, 'exact'), digest(schema, 'normalized')];
      const id =
        knownId ??
        this.#database
          .prepare(
            'INSERT INTO schemas VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET id = id RETURNING id',
          )
          .pluck()
          .get(randomUUID(), type, text, serialized, JSON.stringify(references), ...digests);
      this.#database
        .prepare('INSERT INTO versions SELECT ?, coalesce(max(version), 0) + 1, ?, 0 FROM versions WHERE subject = ?')
        .run(subject, id, subject);
    })();
    return this.versionsOf(subject).at(-1)!;
  }

  delete(versions: Version[], isPermanent: boolean): void {
    const change = isPermanent ? 'DELETE FROM versions' : 'UPDATE versions SET deleted = 1';
    const statement = this.#database.prepare(`${change} WHERE subject = ? AND version = ?`);
    this.#database.transaction(() => {
      for (const { subject, version } of versions) statement.run(subject, version);
    })();
  }

  levelOf(subject: string): string | undefined {
    return this.#database.prepare<[string], string>('SELECT level FROM levels WHERE subject = ?').pluck().get(subject);
  }

  setLevel(subject: string, level: string | undefined): void {
    if (level) this.#database.prepare('INSERT OR REPLACE INTO levels VALUES (?, ?)').run(subject, level);
    else this.#database.prepare('DELETE FROM levels WHERE subject = ?').run(subject);
  }

  close(): void {
    this.#database.close();
  }

  #select(condition: string, ...values: unknown[]): Version[] {
    const query = `SELECT * FROM versions JOIN schemas USING (id) WHERE ${condition} ORDER BY subject, version`;
    const rows = this.#database.prepare<unknown[], Row>(query).all(...values);
    return rows.map(({ deleted, refs, ...row }) => ({
      ...row,
      isDeleted: deleted === 1,
      references: JSON.parse(refs),
    }));
  }
}
