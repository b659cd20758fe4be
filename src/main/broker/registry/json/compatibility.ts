import { isDeepStrictEqual } from 'node:util';
import { ANYTHING, NOTHING, resolved, type Schema } from './references.ts';

type Compare = (reader: Schema | undefined, writer: Schema | undefined, path: string) => string[];

const TYPES = ['null', 'boolean', 'number', 'string', 'array', 'object'];
/** For each type, the keywords that set an upper limit, those that set a lower one, and those that may not change. */
const LIMITS: Record<string, [upper: string[], lower: string[], fixed: string[]]> = {
  string: [['maxLength'], ['minLength'], ['pattern']],
  number: [['maximum', 'exclusiveMaximum'], ['minimum', 'exclusiveMinimum'], []],
  array: [['maxItems'], ['minItems'], ['uniqueItems', 'contains', 'unevaluatedItems']],
  object: [
    ['maxProperties'],
    ['minProperties'],
    ['dependencies', 'dependentRequired', 'dependentSchemas', 'propertyNames', 'unevaluatedProperties'],
  ],
};

function valuesOf(schema: Schema): unknown[] | undefined {
  return 'const' in schema ? [schema.const] : schema.enum;
}

function typeOfValue(value: unknown): string {
  if (value === null) return 'null';
  if (Number.isInteger(value)) return 'integer';
  return Array.isArray(value) ? 'array' : typeof value;
}

function typesOf(schema: Schema): string[] {
  return [schema.type ?? valuesOf(schema)?.map(typeOfValue) ?? TYPES].flat();
}

// Not a message: the text of an HTTP answer.
function limitProblems(type: string, reader: Schema, writer: Schema, path: string): string[] {
  const [upper, lower, fixed] = LIMITS[type] ?? [[], [], []];
  const isSet = (keyword: string): boolean => reader[keyword] !== undefined;
  const narrowed = [
    ...upper.filter((keyword) => isSet(keyword) && !(writer[keyword] <= reader[keyword])),
    ...lower.filter((keyword) => isSet(keyword) && !(writer[keyword] >= reader[keyword])),
    ...fixed.filter((keyword) => isSet(keyword) && !isDeepStrictEqual(reader[keyword], writer[keyword])),
  ].filter((keyword) => keyword !== 'uniqueItems' || reader.uniqueItems);
  if (type === 'number' && reader.multipleOf && !Number.isInteger(writer.multipleOf / reader.multipleOf)) {
    narrowed.push('multipleOf');
  }
  return narrowed.map((keyword) => `${path}: the reader's "${keyword}" allows less than the writer's`);
}

function propertyOf(schema: Schema, name: string): Schema | undefined {
  if (Object.hasOwn(schema.properties ?? {}, name)) return schema.properties[name];
  const pattern = Object.keys(schema.patternProperties ?? {}).find((each) => new RegExp(each).test(name));
  return pattern === undefined ? schema.additionalProperties : schema.patternProperties[pattern];
}

// Not a message: the text of an HTTP answer.
function objectProblems(reader: Schema, writer: Schema, path: string, compare: Compare): string[] {
  const keysOf = (keyword: string): string[] => Object.keys({ ...reader[keyword], ...writer[keyword] });
  const properties = keysOf('properties').flatMap((name) => {
    const written = propertyOf(writer, name);
    const problems = compare(propertyOf(reader, name), written, `${path}/properties/${name}`);
    if (problems.length === 0 || resolved(written) !== ANYTHING) return problems;
    return [`${path}: the reader adds "${name}", where the writer's open content model allows any value`];
  });
  const patterns = keysOf('patternProperties').flatMap((pattern) => {
    const [read, written] = [reader, writer].map(
      (each) => each.patternProperties?.[pattern] ?? each.additionalProperties,
    );
    return compare(read, written, `${path}/patternProperties/${pattern}`);
  });
  const required = ((reader.required ?? []) as string[])
    .filter((name) => !writer.required?.includes(name) && !('default' in resolved(propertyOf(reader, name))))
    .map((name) => `${path}: the reader requires "${name}", which has no default and which the writer may leave out`);
  const others = compare(reader.additionalProperties, writer.additionalProperties, `${path}/additionalProperties`);
  return [...properties, ...patterns, ...required, ...others];
}

function arrayProblems(reader: Schema, writer: Schema, path: string, compare: Compare): string[] {
  const itemsOf = ({ items, prefixItems = [], additionalItems }: Schema): { first: Schema[]; rest?: Schema } =>
    Array.isArray(items) ? { first: items, rest: additionalItems } : { first: prefixItems, rest: items };
  const [read, written] = [itemsOf(reader), itemsOf(writer)];
  const places = Math.max(read.first.length, written.first.length);
  return Array.from({ length: places + 1 }, (_, at) =>
    compare(
      read.first[at] ?? read.rest,
      written.first[at] ?? written.rest,
      `${path}/items${at < places ? `/${at}` : ''}`,
    ),
  ).flat();
}

/** Compares what two schemas say themselves, leaving out their `allOf`, `anyOf` and `oneOf`. */
// Not a message: the text of an HTTP answer.
function ownProblems(reader: Schema, writer: Schema, path: string, compare: Compare): string[] {
  const [readable, written, accepted] = [valuesOf(reader), valuesOf(writer), typesOf(reader)];
  if (readable && !written?.every((value) => readable.some((each) => isDeepStrictEqual(each, value)))) {
    return [`${path}: the reader's list of values lacks some of the writer's`];
  }
  const changed = ['not', 'if', 'then', 'else'].find(
    (keyword) => keyword in reader && !isDeepStrictEqual(reader[keyword], writer[keyword]),
  );
  if (changed) return [`${path}: the reader's "${changed}" is not the writer's`];
  return [...new Set(typesOf(writer))].flatMap((type) => {
    const family = type === 'integer' ? 'number' : type;
    if (!accepted.includes(type) && !accepted.includes(family)) return [`${path}: the reader does not take ${type}`];
    const limits = limitProblems(family, reader, writer, path);
    if (type === 'object') return [...limits, ...objectProblems(reader, writer, path, compare)];
    return type === 'array' ? [...limits, ...arrayProblems(reader, writer, path, compare)] : limits;
  });
}

/** Lists the places where the reader's schema refuses something that the writer's allows. */
// Not a message: the text of an HTTP answer.
export function jsonProblems(readerRoot: Schema, writerRoot: Schema): string[] {
  const compared = new Map<Schema, Map<Schema, string[]>>();

  function differences(reader: Schema, writer: Schema, path: string): string[] {
    const fits = (read: Schema, written: Schema): boolean => compare(read, written, path).length === 0;
    const { anyOf, oneOf, allOf, ...own } = writer;
    const choices: Schema[] | undefined = anyOf ?? oneOf;
    if (choices?.every((choice) => fits(reader, choice))) return [];
    if (allOf?.some((part: Schema) => fits(reader, part))) return [];
    const problems = ownProblems(reader, own, path, compare);
    for (const part of reader.allOf ?? []) problems.push(...compare(part, writer, path));
    for (const options of [reader.anyOf, reader.oneOf].filter(Boolean) as Schema[][]) {
      const cases = choices ?? (Array.isArray(own.type) ? own.type.map((type) => ({ ...own, type })) : [writer]);
      if (cases.every((each) => options.some((option) => fits(option, each)))) continue;
      problems.push(`${path}: none of the reader's alternatives takes all that the writer allows`);
    }
    return problems;
  }

  const compare: Compare = (read, written, path) => {
    const [reader, writer] = [resolved(read), resolved(written)];
    if (writer === NOTHING || reader === ANYTHING) return [];
    if (reader === NOTHING) return [`${path}: the reader allows nothing here, and the writer does`];
    const known = compared.get(reader) ?? new Map<Schema, string[]>();
    compared.set(reader, known);
    if (!known.has(writer)) {
      // A recursive schema comes back to this pair, which counts as compatible until it is shown not to be.
      known.set(writer, []);
      known.set(writer, [...new Set(differences(reader, writer, path))]);
    }
    return known.get(writer)!;
  };

  return compare(readerRoot, writerRoot, '#');
}
