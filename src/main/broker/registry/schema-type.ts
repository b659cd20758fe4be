export const SCHEMA_TYPES = ['AVRO', 'JSON', 'PROTOBUF'] as const;
export type SchemaTypeName = (typeof SCHEMA_TYPES)[number];

/** A schema that another one refers to by this name. */
export interface Dependency {
  name: string;
  text: string;
}

export interface ParsedSchema<Model = unknown> {
  /** What is stored and served. */
  text: string;
  /** Equal for two schemas that differ only in white space or comments. */
  exact: string;
  /** Also equal for two that say the same thing in another way. */
  normalized: string;
  /** Whether it is compared in its normalized form even when the request does not ask for that. */
  isAlwaysNormalized: boolean;
  /** A Protobuf schema's file descriptor, in base64. */
  serialized?: string;
  model: Model;
}

export interface SchemaType<Model = unknown> {
  /** Throws if the schema is not valid. Each dependency comes after those that it refers to. */
  parse(text: string, dependencies: Dependency[]): ParsedSchema<Model>;
  /** Lists the reasons why data written with `writer` cannot be read with `reader`. */
  problems(reader: Model, writer: Model): string[];
}
