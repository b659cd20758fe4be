import {
  type FieldDescriptor,
  type FileDescriptor,
  type MessageDescriptor,
  oneofOf,
  typeNameOf,
} from './descriptor.ts';

/** The types of each group are encoded alike, so a field may change from one of them to another. */
const ALIKE = [
  ['int32', 'uint32', 'int64', 'uint64', 'bool', 'enum'],
  ['sint32', 'sint64'],
  ['string', 'bytes'],
  ['fixed32', 'sfixed32'],
  ['fixed64', 'sfixed64'],
];

function encodingOf(field: FieldDescriptor): string {
  const name = field.type === 'TYPE_ENUM' ? 'enum' : typeNameOf(field);
  return ALIKE.find((group) => group.includes(name))?.[0] ?? name;
}

// Not a message: the text of an HTTP answer.
function fieldProblems(reader: MessageDescriptor, writer: MessageDescriptor, path: string): string[] {
  const problems: string[] = [];
  const twin = (field: FieldDescriptor, message: MessageDescriptor): FieldDescriptor | undefined =>
    message.field.find(({ number }) => number === field.number);
  for (const written of writer.field) {
    const read = twin(written, reader);
    const place = `${path}.${written.name}`;
    const oneof = oneofOf(written, writer);
    if (!read) {
      if (written.label === 'LABEL_REQUIRED') problems.push(`${place}: the reader lacks this required field`);
      if (oneof && reader.oneofDecl.some(({ name }) => name === oneof)) {
        problems.push(`${place}: the reader's oneof ${oneof} lacks this field`);
      }
    } else if (encodingOf(read) !== encodingOf(written)) {
      problems.push(`${place}: the writer's ${typeNameOf(written)} cannot be read as ${typeNameOf(read)}`);
    } else if (written.label === 'LABEL_REPEATED' && read.label !== written.label) {
      const hasLength = encodingOf(read) === 'string' || encodingOf(read).startsWith('.');
      if (!hasLength) problems.push(`${place}: repeated numbers cannot be read as one`);
    }
  }
  for (const read of reader.field) {
    if (read.label === 'LABEL_REQUIRED' && twin(read, writer)?.label !== read.label) {
      problems.push(`${path}.${read.name}: the reader requires this field, which the writer may leave out`);
    }
  }
  for (const { name } of reader.oneofDecl) {
    const written = reader.field.flatMap((field) => (oneofOf(field, reader) === name && twin(field, writer)) || []);
    if (new Set(written.map((field) => oneofOf(field, writer) ?? field.number)).size > 1) {
      problems.push(`${path}.${name}: this oneof holds fields that the writer may set together`);
    }
  }
  return problems;
}

// Not a message: the text of an HTTP answer.
function messageProblems(readers: MessageDescriptor[], writers: MessageDescriptor[], scope: string): string[] {
  return writers.flatMap((writer) => {
    const path = `${scope}${writer.name}`;
    const reader = readers.find(({ name }) => name === writer.name);
    if (!reader) return writer.options?.mapEntry ? [] : [`${path}: the reader lacks this message`];
    return [
      ...fieldProblems(reader, writer, path),
      ...messageProblems(reader.nestedType, writer.nestedType, `${path}.`),
    ];
  });
}

/** Lists what keeps the reader from reading the writer's messages. Fields are matched by their numbers. */
// Not a message: the text of an HTTP answer.
export function protobufProblems(reader: FileDescriptor, writer: FileDescriptor): string[] {
  if (reader.package !== writer.package) return ["the reader's package is not the writer's"];
  return messageProblems(reader.messageType, writer.messageType, '');
}
