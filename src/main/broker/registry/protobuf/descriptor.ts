import protobufjs from 'protobufjs';
import definitions from 'protobufjs/google/protobuf/descriptor.json' with { type: 'json' };

/** The parts of Protobuf's `FileDescriptorProto` that say how messages are encoded. */
export interface FileDescriptor {
  name?: string;
  package?: string;
  syntax?: string;
  dependency: string[];
  publicDependency: number[];
  messageType: MessageDescriptor[];
  enumType: EnumDescriptor[];
}

export interface MessageDescriptor {
  name: string;
  field: FieldDescriptor[];
  nestedType: MessageDescriptor[];
  enumType: EnumDescriptor[];
  oneofDecl: { name: string }[];
  options?: { mapEntry?: boolean };
}

export interface FieldDescriptor {
  name: string;
  number: number;
  label: 'LABEL_OPTIONAL' | 'LABEL_REQUIRED' | 'LABEL_REPEATED';
  /** Such as `TYPE_INT32`. It is left out for a type from one of the files that every client has built in. */
  type?: string;
  /** The full name of a message or an enum, after a dot. */
  typeName?: string;
  oneofIndex?: number;
  proto3Optional?: boolean;
  defaultValue?: string;
  options?: { packed?: boolean };
}

export interface EnumDescriptor {
  name: string;
  value: { name: string; number: number }[];
  options?: { allowAlias?: boolean };
}

const fileType = protobufjs.Root.fromJSON(definitions as protobufjs.INamespace).lookupType('FileDescriptorProto');

export function decodeDescriptor(base64: string): FileDescriptor {
  const message = fileType.decode(Buffer.from(base64, 'base64'));
  return fileType.toObject(message, { enums: String, arrays: true }) as FileDescriptor;
}

export function encodeDescriptor(file: FileDescriptor): string {
  return Buffer.from(fileType.encode(fileType.fromObject(file)).finish()).toString('base64');
}

/** A field's type as a `.proto` file names it. */
export function typeNameOf({ type, typeName }: FieldDescriptor): string {
  return typeName ?? type!.slice('TYPE_'.length).toLowerCase();
}

/** The `oneof` that a field was declared in. A descriptor also makes one up for each `optional` field of proto3. */
export function oneofOf(field: FieldDescriptor, message: MessageDescriptor): string | undefined {
  return field.oneofIndex === undefined || field.proto3Optional ? undefined : message.oneofDecl[field.oneofIndex]?.name;
}
