import protobufjs, { type Enum, type Field, type Type } from 'protobufjs';
import { RegistryError } from '../errors.ts';
import type { Dependency } from '../schema-type.ts';
import type { EnumDescriptor, FieldDescriptor, FileDescriptor, MessageDescriptor } from './descriptor.ts';

/** Every client has these files and their types built in, so a schema needs no reference to them. */
const BUILT_IN_FILE = /^(?:google\/(?:protobuf|type)|confluent)\//;
const BUILT_IN_TYPE = /^\.?((?:google\.(?:protobuf|type)|confluent)\..+)/;
const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\w.+-]+|\S)/g;

/** The words and signs of a `.proto` file, without its comments. */
export function tokensOf(text: string): string[] {
  return [...text.matchAll(TOKEN)].flatMap((match) => match[1] ?? []);
}

/** Lists the full names of a file's messages, enums and map fields, in the order of their declarations. */
function declarationsOf(tokens: string[], scope: string): string[] {
  const names: string[] = [];
  const scopes = [scope];
  for (const [at, token] of tokens.entries()) {
    if (token === '}') scopes.pop();
    if (token === '>' && tokens[at - 5] === 'map') names.push(`${scopes.at(-1)}.${tokens[at + 1]}`);
    if (token !== '{') continue;
    const isType = tokens[at - 2] === 'message' || tokens[at - 2] === 'enum';
    scopes.push(isType ? `${scopes.at(-1)}.${tokens[at - 1]}` : scopes.at(-1)!);
    if (isType) names.push(scopes.at(-1)!);
  }
  return names;
}

function typeOf(name: string, parent: Type): Pick<FieldDescriptor, 'type' | 'typeName'> {
  if (Object.hasOwn(protobufjs.types.basic, name)) return { type: `TYPE_${name.toUpperCase()}` };
  const found = parent.lookup(name, [protobufjs.Type, protobufjs.Enum]);
  if (found) return { type: found instanceof protobufjs.Enum ? 'TYPE_ENUM' : 'TYPE_MESSAGE', typeName: found.fullName };
  const builtIn = BUILT_IN_TYPE.exec(name);
  if (builtIn) return { typeName: `.${builtIn[1]}` };
  throw new RegistryError('invalidSchema', `the type ${name} is neither in it nor among its references`);
}

function enumOf({ name, values, options }: Enum): EnumDescriptor {
  const value = Object.entries(values).map(([name, number]) => ({ name, number }));
  return { name, value, ...(options?.allow_alias && { options: { allowAlias: true } }) };
}

function entryName({ name }: Field): string {
  return `${name.replace(/(?:^|_)+(.?)/g, (_, letter) => letter.toUpperCase())}Entry`;
}

function entryOf(field: Field, parent: Type): MessageDescriptor {
  const { keyType } = field as unknown as protobufjs.MapField;
  return {
    name: entryName(field),
    field: [
      { name: 'key', number: 1, label: 'LABEL_OPTIONAL', ...typeOf(keyType, parent) },
      { name: 'value', number: 2, label: 'LABEL_OPTIONAL', ...typeOf(field.type, parent) },
    ],
    nestedType: [],
    enumType: [],
    oneofDecl: [],
    options: { mapEntry: true },
  };
}

function fieldOf(field: Field, parent: Type, oneofs: protobufjs.OneOf[]): FieldDescriptor {
  const { name, id: number, options = {}, partOf } = field;
  if ((parent.get(field.type) as { group?: boolean } | null)?.group)
    throw new RegistryError('invalidSchema', `the field ${name} is a group`);
  if (field.map) {
    const typeName = `${parent.fullName}.${entryName(field)}`;
    return { name, number, label: 'LABEL_REPEATED', type: 'TYPE_MESSAGE', typeName };
  }
  const single = (field as { rule?: string }).rule === 'required' ? 'LABEL_REQUIRED' : 'LABEL_OPTIONAL';
  return {
    name,
    number,
    label: field.repeated ? 'LABEL_REPEATED' : single,
    ...typeOf(field.type, parent),
    ...(partOf && { oneofIndex: oneofs.indexOf(partOf) }),
    ...(options.proto3_optional && { proto3Optional: true }),
    ...(options.default !== undefined && { defaultValue: String(options.default).replace('Infinity', 'inf') }),
    ...(options.packed !== undefined && { options: { packed: options.packed } }),
  };
}

/** Parses a `.proto` file into the descriptor that protoc makes of it. */
export function readProto(text: string, dependencies: Dependency[]): FileDescriptor {
  const root = new protobufjs.Root();
  const parse = (source: string): protobufjs.IParserResult => protobufjs.parse(source, root, { keepCase: true });
  for (const source of new Set(dependencies.map((dependency) => dependency.text))) parse(source);
  const parsed = parse(text);
  const tokens = tokensOf(text);
  if (tokens[0] === 'edition') throw new RegistryError('invalidSchema', 'only proto2 and proto3 are supported');
  const dependency = parsed.imports ?? [];
  const missing = dependency.find(
    (file) => !BUILT_IN_FILE.test(file) && !dependencies.some(({ name }) => name === file),
  );
  if (missing) throw new RegistryError('invalidSchema', `it imports "${missing}", which is not among its references`);

  const scope = parsed.package ? `.${parsed.package}` : '';
  const declared = new Map<string, unknown[]>();
  for (const name of declarationsOf(tokens, scope)) {
    const parent = name.slice(0, name.lastIndexOf('.'));
    const namespace = parent ? (root.lookup(parent) as protobufjs.Namespace) : root;
    declared.set(parent, [...(declared.get(parent) ?? []), namespace.get(name.slice(parent.length + 1))]);
  }
  const enumsIn = (parent: string): EnumDescriptor[] =>
    (declared.get(parent) ?? []).filter((each) => each instanceof protobufjs.Enum).map(enumOf);
  const messagesIn = (parent: string): MessageDescriptor[] =>
    (declared.get(parent) ?? []).flatMap((each) => {
      if (each instanceof protobufjs.MapField) return [entryOf(each as unknown as Field, each.parent as Type)];
      return each instanceof protobufjs.Type ? [messageOf(each)] : [];
    });

  function messageOf(type: Type): MessageDescriptor {
    const isMadeUp = (oneof: protobufjs.OneOf): number => Number(!!oneof.fieldsArray[0]?.options?.proto3_optional);
    const oneofs = [...type.oneofsArray].sort((one, other) => isMadeUp(one) - isMadeUp(other));
    return {
      name: type.name,
      field: type.fieldsArray.filter((field) => !field.declaringField).map((field) => fieldOf(field, type, oneofs)),
      nestedType: messagesIn(type.fullName),
      enumType: enumsIn(type.fullName),
      oneofDecl: oneofs.map(({ name }) => ({ name })),
      ...(type.options?.map_entry && { options: { mapEntry: true } }),
    };
  }

  const isPublic = (file: string): boolean =>
    tokens.some((token, at) => token === 'public' && tokens[at + 1]?.slice(1, -1) === file);
  return {
    name: 'default',
    package: parsed.package,
    syntax: tokens[0] === 'syntax' ? tokens[2]!.slice(1, -1) : undefined,
    dependency,
    publicDependency: dependency.flatMap((file, at) => (isPublic(file) ? [at] : [])),
    messageType: messagesIn(scope),
    enumType: enumsIn(scope),
  };
}
