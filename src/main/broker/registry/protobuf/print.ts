import { RegistryError } from '../errors.ts';
import {
  type EnumDescriptor,
  type FieldDescriptor,
  type FileDescriptor,
  type MessageDescriptor,
  oneofOf,
  typeNameOf,
} from './descriptor.ts';

function block(head: string, lines: string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];
}

// Not a message: Protobuf's syntax.
function enumLines({ name, value, options }: EnumDescriptor): string[] {
  const values = value.map((each) => `${each.name} = ${each.number};`);
  return block(`enum ${name}`, options?.allowAlias ? ['option allow_alias = true;', ...values] : values);
}

function optionsOf({ type, defaultValue, options }: FieldDescriptor): string {
  const quoted = { TYPE_STRING: JSON.stringify(defaultValue), TYPE_BYTES: `"${defaultValue}"` }[type ?? ''];
  const written = [
    ...(defaultValue === undefined ? [] : [`default = ${quoted ?? defaultValue}`]),
    ...(options?.packed === undefined ? [] : [`packed = ${options.packed}`]),
  ];
  return written.length > 0 ? ` [${written.join(', ')}]` : '';
}

// Not a message: Protobuf's syntax.
function messageLines(message: MessageDescriptor, scope: string, isProto3: boolean): string[] {
  const fullName = `${scope}.${message.name}`;
  // A record names its type by its place among the nested types, where the entries of maps count too. An entry that
  // comes before another type is written out, so that this type keeps its place.
  const declared = message.nestedType.findLastIndex((nested) => !nested.options?.mapEntry) + 1;
  const entries = message.nestedType.slice(declared);

  function fieldLine(field: FieldDescriptor): string {
    if (field.type === 'TYPE_GROUP') throw new RegistryError('invalidSchema', `the field ${field.name} is a group`);
    const rest = `${field.name} = ${field.number}${optionsOf(field)};`;
    const entry = entries.find(({ name }) => field.typeName === `${fullName}.${name}`);
    if (entry) return `map<${entry.field.map(typeNameOf).join(', ')}> ${rest}`;
    const isBare = field.label === 'LABEL_OPTIONAL' && !field.proto3Optional && (isProto3 || oneofOf(field, message));
    return `${isBare ? '' : `${field.label.slice('LABEL_'.length).toLowerCase()} `}${typeNameOf(field)} ${rest}`;
  }

  const fields = message.field.flatMap((field) => {
    const oneof = oneofOf(field, message);
    if (!oneof) return [fieldLine(field)];
    const members = message.field.filter((each) => oneofOf(each, message) === oneof);
    return members[0] === field ? block(`oneof ${oneof}`, members.map(fieldLine)) : [];
  });
  return block(`message ${message.name}`, [
    ...(message.options?.mapEntry ? ['option map_entry = true;'] : []),
    ...message.nestedType.slice(0, declared).flatMap((nested) => messageLines(nested, fullName, isProto3)),
    ...message.enumType.flatMap(enumLines),
    ...fields,
  ]);
}

/** Writes the messages and enums of a descriptor as a `.proto` file. */
// Not a message: Protobuf's syntax.
export function printProto(file: FileDescriptor): string {
  const syntax = file.syntax || 'proto2';
  if (syntax === 'editions') throw new RegistryError('invalidSchema', 'only proto2 and proto3 are supported');
  const scope = file.package ? `.${file.package}` : '';
  const parts = [
    [`syntax = "${syntax}";`, ...(file.package ? [`package ${file.package};`] : [])],
    file.dependency.map((name, at) => `import ${file.publicDependency.includes(at) ? 'public ' : ''}"${name}";`),
    ...file.messageType.map((message) => messageLines(message, scope, syntax === 'proto3')),
    ...file.enumType.map(enumLines),
  ];
  const paragraphs = parts.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${paragraphs.join('\n\n')}\n`;
}
