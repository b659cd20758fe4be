import { messageOf } from '../../shared/errors.ts';
import { RegistryError } from './errors.ts';
import type { Dependency, SchemaType, SchemaTypeName } from './schema-type.ts';
import type { Candidate, Reference, SchemaStore, Version } from './store.ts';

export const LEVELS = ['NONE', ...['BACKWARD', 'FORWARD', 'FULL'].flatMap((level) => [level, `${level}_TRANSITIVE`])];
export const WHOLE_REGISTRY = '';
const DEFAULT_LEVEL = 'BACKWARD';
const MAX_VERSION = 2 ** 31 - 1;

export interface SchemaRequest {
  type: SchemaTypeName;
  text: string;
  references: Reference[];
  normalize: boolean;
}

async function loadSchemaType(name: SchemaTypeName): Promise<SchemaType> {
  if (name === 'AVRO') return (await import('./avro.ts')).avro;
  if (name === 'JSON') return (await import('./json/json-schema.ts')).jsonSchema;
  return (await import('./protobuf/protobuf.ts')).protobuf;
}

export function live(versions: Version[], includeDeleted = false): Version[] {
  return versions.filter(({ isDeleted }) => includeDeleted || !isDeleted);
}

/**
 * The rules of subjects and versions. A method waits only to load a schema library, before it reads anything, so no
 * other request comes between what it checks and what it writes.
 */
export class Registry {
  readonly store: SchemaStore;

  constructor(store: SchemaStore) {
    this.store = store;
  }

  versions(subject: string, includeDeleted = false): Version[] {
    const versions = live(this.store.versionsOf(subject), includeDeleted);
    if (versions.length === 0) throw new RegistryError('subjectNotFound', `Subject '${subject}' not found.`);
    return versions;
  }

  /** `name` is a number, or `latest` or -1. */
  version(subject: string, name: string, includeDeleted = false): Version {
    const isLatest = name === 'latest' || name === '-1';
    if (!isLatest && !(/^[1-9]\d*$/.test(name) && Number(name) <= MAX_VERSION)) {
      throw new RegistryError('invalidVersion', `'${name}' is not a version. Use 1 to ${MAX_VERSION}, or "latest".`);
    }
    const versions = this.versions(subject, includeDeleted);
    const found = isLatest ? versions.at(-1) : versions.find(({ version }) => version === Number(name));
    if (!found) throw new RegistryError('versionNotFound', `Version ${name} not found.`);
    return found;
  }

  /** A schema is found for as long as one of its versions is not deleted permanently. */
  versionsWith(key: 'id' | 'guid', value: string): Version[] {
    const versions = this.store.versionsWith(key, value);
    if (versions.length === 0) throw new RegistryError('schemaNotFound', `Schema ${value} not found`);
    return versions;
  }

  levelOf(subject: string): string {
    return this.store.levelOf(subject) ?? this.store.levelOf(WHOLE_REGISTRY) ?? DEFAULT_LEVEL;
  }

  async register(subject: string, request: SchemaRequest): Promise<Version> {
    const schemaType = await loadSchemaType(request.type);
    const schema = this.#parse(schemaType, request);
    const alike = this.#alike(schema, request);
    const existing = live(alike).findLast((each) => each.subject === subject);
    if (existing) return existing;
    const problems = this.#problems(schemaType, schema, subject);
    if (problems.length === 0) return this.store.add(subject, schema, alike[0]?.id);
    throw new RegistryError(
      'incompatible',
      `Schema being registered is incompatible with an earlier schema for subject "${subject}", whose level is ${this.levelOf(subject)}: ${problems.join('; ')}`,
    );
  }

  async lookUp(subject: string, request: SchemaRequest, includeDeleted: boolean): Promise<Version> {
    const schemaType = await loadSchemaType(request.type);
    this.versions(subject, includeDeleted);
    const alike = live(this.#alike(this.#parse(schemaType, request), request), includeDeleted);
    const found = alike.findLast((each) => each.subject === subject);
    if (!found) throw new RegistryError('schemaNotFound', 'Schema not found');
    return found;
  }

  /** Lists why a schema is incompatible with one version or, without one, why it could not be registered. */
  async check(subject: string, request: SchemaRequest, version?: string): Promise<string[]> {
    const schemaType = await loadSchemaType(request.type);
    const schema = this.#parse(schemaType, request);
    if (version === 'latest' && live(this.store.versionsOf(subject)).length === 0) return [];
    return this.#problems(schemaType, schema, subject, version ? [this.version(subject, version)] : undefined);
  }

  deleteSubject(subject: string, isPermanent: boolean): Version[] {
    const all = this.versions(subject, true);
    const left = live(all);
    if (isPermanent && left.length > 0) {
      throw new RegistryError('subjectNotSoftDeleted', `Subject '${subject}' must be soft deleted first.`);
    }
    if (!isPermanent && left.length === 0) {
      throw new RegistryError('subjectSoftDeleted', `Subject '${subject}' was soft deleted. Set permanent=true.`);
    }
    const deleted = isPermanent ? all : left;
    this.#delete(deleted, isPermanent);
    this.store.setLevel(subject, undefined);
    return deleted;
  }

  deleteVersion(subject: string, name: string, isPermanent: boolean): Version {
    const found = this.version(subject, name, isPermanent || /^\d/.test(name));
    const { version, isDeleted } = found;
    if (isPermanent && !isDeleted) {
      throw new RegistryError(
        'versionNotSoftDeleted',
        `Version ${version} of '${subject}' must be soft deleted first.`,
      );
    }
    if (!isPermanent && isDeleted) {
      throw new RegistryError('versionSoftDeleted', `Version ${version} was soft deleted. Set permanent=true.`);
    }
    this.#delete([found], isPermanent);
    return found;
  }

  /** A schema that is soft deleted is still served by its id, so what it refers to may not go for good. */
  #delete(versions: Version[], isPermanent: boolean): void {
    const isGoing = (one: Version): boolean =>
      versions.some(({ subject, version }) => subject === one.subject && version === one.version);
    for (const each of versions) {
      const referrer = live(this.store.referrersOf(each), isPermanent).find((one) => !isGoing(one));
      if (!referrer) continue;
      throw new RegistryError(
        'referenced',
        `Version ${referrer.version} of '${referrer.subject}' refers to version ${each.version} of '${each.subject}'.`,
      );
    }
    this.store.delete(versions, isPermanent);
  }

  #alike(schema: Candidate, { normalize }: SchemaRequest): Version[] {
    return this.store.versionsLike(schema, normalize || schema.isAlwaysNormalized ? 'normalized' : 'exact');
  }

  #referred({ subject, version }: Reference): Version {
    return this.version(subject, String(version), true);
  }

  #dependencies(references: Reference[], found = new Map<string, Dependency>()): Dependency[] {
    for (const reference of references) {
      const { text, references: further, id } = this.#referred(reference);
      const key = `${id} ${reference.name}`;
      if (found.has(key)) continue;
      this.#dependencies(further, found);
      found.set(key, { name: reference.name, text });
    }
    return [...found.values()];
  }

  #parse(schemaType: SchemaType, { type, text, references: given }: Omit<SchemaRequest, 'normalize'>): Candidate {
    try {
      const references = given.map((each) => ({ ...each, version: this.#referred(each).version }));
      return { ...schemaType.parse(text, this.#dependencies(references)), type, references };
    } catch (error) {
      throw new RegistryError('invalidSchema', `Invalid ${type} schema: ${messageOf(error)}`);
    }
  }

  // Not a message: the text of an HTTP answer.
  #problems(schemaType: SchemaType, schema: Candidate, subject: string, chosen?: Version[]): string[] {
    const level = this.levelOf(subject);
    if (level === 'NONE') return [];
    const earlier = chosen ?? live(this.store.versionsOf(subject)).slice(level.endsWith('TRANSITIVE') ? 0 : -1);
    return earlier.flatMap((old) => {
      if (old.type !== schema.type) return [`version ${old.version} is of the type ${old.type}`];
      const { model } = this.#parse(schemaType, old);
      const backward = level.startsWith('FORWARD') ? [] : schemaType.problems(schema.model, model);
      const forward = level.startsWith('BACKWARD') ? [] : schemaType.problems(model, schema.model);
      return [
        ...backward.map((problem) => `it cannot read what version ${old.version} wrote (${problem})`),
        ...forward.map((problem) => `version ${old.version} cannot read what it writes (${problem})`),
      ];
    });
  }
}
