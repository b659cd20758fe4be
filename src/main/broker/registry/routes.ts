import { RegistryError } from './errors.ts';
import { LEVELS, live, type Registry, type SchemaRequest, WHOLE_REGISTRY } from './registry.ts';
import { SCHEMA_TYPES, type SchemaTypeName } from './schema-type.ts';
import type { Reference, Version } from './store.ts';

export interface ApiRequest {
  registry: Registry;
  query: URLSearchParams;
  body: Record<string, unknown>;
}

/** An answer that is sent as it is, and not as JSON. */
export class PlainText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** It is given the parts of the path that stand where its route has a `*`. */
type Handler = (request: ApiRequest, ...parts: string[]) => unknown;

const MAX_SUBJECT_LENGTH = 1000;

function flag({ query }: ApiRequest, name: string): boolean {
  return query.get(name)?.toLowerCase() === 'true';
}

function page<Item>({ query }: ApiRequest, items: Item[]): Item[] {
  const rest = items.slice(Math.max(0, Number(query.get('offset')) || 0));
  const limit = Number(query.get('limit') ?? -1);
  return limit >= 0 ? rest.slice(0, limit) : rest;
}

function listed(request: ApiRequest, versions: Version[]): Version[] {
  if (flag(request, 'deletedOnly')) return versions.filter(({ isDeleted }) => isDeleted);
  return live(versions, flag(request, 'deleted'));
}

function withPrefix(request: ApiRequest): Version[] {
  const prefix = request.query.get('subjectPrefix')?.replace(/^:[*.]:/, '') ?? '';
  return listed(request, request.registry.store.all()).filter(({ subject }) => subject.startsWith(prefix));
}

function subjectsOf(request: ApiRequest, versions: Version[]): string[] {
  return page(request, [...new Set(versions.map(({ subject }) => subject))]);
}

function schemaBody({ query }: ApiRequest, { guid, type, text, serialized, references }: Version) {
  const schema = (query.get('format') === 'serialized' && serialized) || text;
  return { guid, schemaType: type, ...(references.length > 0 && { references }), schema };
}

function versionBody(request: ApiRequest, found: Version) {
  return { subject: found.subject, version: found.version, id: found.id, ...schemaBody(request, found) };
}

function referenceOf(given: Partial<Reference> | null): Reference {
  const { name, subject, version } = given ?? {};
  if (typeof name === 'string' && typeof subject === 'string' && typeof version === 'number') {
    return { name, subject, version };
  }
  throw new RegistryError('invalidSchema', 'Each reference needs a name, a subject and a version.');
}

function schemaOf(request: ApiRequest): SchemaRequest {
  const { schema: text, schemaType, references, ruleSet, metadata } = request.body;
  const type = (schemaType ?? 'AVRO') as SchemaTypeName;
  if (typeof text !== 'string' || !text.trim()) {
    throw new RegistryError('invalidSchema', 'Give the schema as a string in "schema".');
  }
  if (!SCHEMA_TYPES.includes(type)) {
    throw new RegistryError('invalidSchema', `"schemaType" must be one of ${SCHEMA_TYPES.join(', ')}.`);
  }
  if ([ruleSet, metadata].some((each) => Object.values(each ?? {}).some(Boolean))) {
    throw new RegistryError('notPermitted', 'The embedded registry keeps no rule sets and no metadata.');
  }
  return { type, text, references: [references ?? []].flat().map(referenceOf), normalize: flag(request, 'normalize') };
}

async function register(request: ApiRequest, subject: string): Promise<unknown> {
  if (subject.length > MAX_SUBJECT_LENGTH || /\p{Cc}/u.test(subject)) {
    throw new RegistryError('invalidSubject', `A subject has up to ${MAX_SUBJECT_LENGTH} characters, all printable.`);
  }
  if (Number(request.body.id) > 0 || Number(request.body.version) > 0) {
    throw new RegistryError('notPermitted', 'The embedded registry chooses ids and versions itself.');
  }
  return versionBody(request, await request.registry.register(subject, schemaOf(request)));
}

async function check(request: ApiRequest, subject: string, version?: string): Promise<unknown> {
  const messages = await request.registry.check(subject, schemaOf(request), version);
  return { is_compatible: messages.length === 0, ...(flag(request, 'verbose') && { messages }) };
}

function getLevel(request: ApiRequest, subject = WHOLE_REGISTRY): unknown {
  const { registry } = request;
  if (subject && !registry.store.levelOf(subject) && !flag(request, 'defaultToGlobal')) {
    throw new RegistryError('noSubjectLevel', `Subject '${subject}' has no compatibility level of its own.`);
  }
  return { compatibilityLevel: registry.levelOf(subject) };
}

function setLevel({ registry, body }: ApiRequest, subject = WHOLE_REGISTRY): unknown {
  const other = Object.keys(body).find((key) => key !== 'compatibility' && body[key]);
  if (other) throw new RegistryError('notPermitted', `The embedded registry has no setting "${other}".`);
  const compatibility = String(body.compatibility).toUpperCase();
  if (!LEVELS.includes(compatibility)) {
    throw new RegistryError('invalidLevel', `"compatibility" must be one of ${LEVELS.join(', ')}.`);
  }
  registry.store.setLevel(subject, compatibility);
  return { compatibility };
}

function deleteLevel({ registry }: ApiRequest, subject = WHOLE_REGISTRY): unknown {
  if (subject && !registry.store.levelOf(subject)) {
    throw new RegistryError('subjectNotFound', `Subject '${subject}' has no compatibility level of its own.`);
  }
  const compatibilityLevel = registry.levelOf(subject);
  registry.store.setLevel(subject, undefined);
  return { compatibilityLevel };
}

function versionOf(request: ApiRequest, subject: string, version: string): Version {
  return request.registry.version(subject, version, flag(request, 'deleted'));
}

function listSchemas(request: ApiRequest): unknown {
  const isWanted = ({ subject }: Version, at: number, all: Version[]): boolean =>
    !flag(request, 'latestOnly') || all[at + 1]?.subject !== subject;
  return page(request, withPrefix(request).filter(isWanted)).map((each) => versionBody(request, each));
}

function usesOf(request: ApiRequest, id: string): Version[] {
  return listed(request, request.registry.versionsWith('id', id));
}

const config = { GET: getLevel, PUT: setLevel, DELETE: deleteLevel };
const mode = { GET: () => ({ mode: 'READWRITE' }) };

const ROUTES: Record<string, Record<string, Handler>> = {
  '': { GET: () => ({}) },
  schemas: { GET: listSchemas },
  'schemas/types': { GET: () => SCHEMA_TYPES },
  'schemas/ids/*': { GET: (request, id) => schemaBody(request, request.registry.versionsWith('id', id)[0]!) },
  'schemas/guids/*': { GET: (request, guid) => schemaBody(request, request.registry.versionsWith('guid', guid)[0]!) },
  'schemas/ids/*/schema': {
    GET: (request, id) => new PlainText(schemaBody(request, request.registry.versionsWith('id', id)[0]!).schema),
  },
  'schemas/ids/*/subjects': { GET: (request, id) => subjectsOf(request, usesOf(request, id)) },
  'schemas/ids/*/versions': {
    GET: (request, id) => page(request, usesOf(request, id)).map(({ subject, version }) => ({ subject, version })),
  },
  subjects: { GET: (request) => subjectsOf(request, withPrefix(request)) },
  'subjects/*': {
    POST: async (request, subject) =>
      versionBody(request, await request.registry.lookUp(subject, schemaOf(request), flag(request, 'deleted'))),
    DELETE: (request, subject) =>
      request.registry.deleteSubject(subject, flag(request, 'permanent')).map(({ version }) => version),
  },
  'subjects/*/versions': {
    GET(request, subject) {
      const versions = request.registry.versions(subject, flag(request, 'deleted') || flag(request, 'deletedOnly'));
      return page(request, listed(request, versions)).map(({ version }) => version);
    },
    POST: register,
  },
  'subjects/*/versions/*': {
    GET: (request, subject, version) => versionBody(request, versionOf(request, subject, version)),
    DELETE: (request, subject, version) =>
      request.registry.deleteVersion(subject, version, flag(request, 'permanent')).version,
  },
  'subjects/*/versions/*/schema': {
    GET: (request, subject, version) => new PlainText(schemaBody(request, versionOf(request, subject, version)).schema),
  },
  'subjects/*/versions/*/referencedby': {
    GET(request, subject, version) {
      const referrers = live(request.registry.store.referrersOf(request.registry.version(subject, version, true)));
      return page(request, [...new Set(referrers.map(({ id }) => id))]);
    },
  },
  'compatibility/subjects/*/versions': { POST: check },
  'compatibility/subjects/*/versions/*': { POST: check },
  config,
  'config/*': config,
  mode,
  'mode/*': mode,
  contexts: { GET: () => ['.'] },
};

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new RegistryError('badRequest', `"${part}" is not valid percent-encoding.`);
  }
}

/** Answers one request of Confluent's HTTP API. */
export function route(method: string, path: string, request: ApiRequest): unknown {
  const parts = path.replace(/^\/+|\/$/g, '').split('/');
  for (const [pattern, handlers] of Object.entries(ROUTES)) {
    const steps = pattern.split('/');
    if (steps.length !== parts.length) continue;
    if (!steps.every((step, at) => (step === '*' ? parts[at] : step === parts[at]))) continue;
    const handler = handlers[method];
    if (!handler) throw new RegistryError('methodNotAllowed', `${path} takes ${Object.keys(handlers).join(', ')}.`);
    return handler(request, ...parts.filter((_, at) => steps[at] === '*').map(decoded));
  }
  throw new RegistryError('noRoute', `The embedded registry does not serve ${path}.`);
}
