export type SchemaType = 'AVRO' | 'PROTOBUF' | 'JSON';

export const TITLES: Record<SchemaType, string> = { AVRO: 'Avro', PROTOBUF: 'Protobuf', JSON: 'JSON' };

/** A schema with all that it refers to, as plain data that can cross threads and be stored. */
export interface Schema {
  type: SchemaType;
  text: string;
  /** Also the references of references. Each comes after those that it needs. */
  references: { name: string; text: string }[];
}

/** Turns the messages of one schema into plain values, and back. What it refuses, it refuses with a `WeirError`. */
export interface Codec {
  /** Reads from `at` to the end. After a registry's frame, a Protobuf message starts with the indexes of its type. */
  decode(bytes: Buffer, at: number, framed: boolean): unknown;
  encode(value: unknown, framed: boolean): Uint8Array;
}

export interface CodecOptions {
  /** The schema that records should have, whichever they were written with. */
  wanted?: Schema;
  /** The Protobuf message to use where no frame names one. By default it is the schema's first. */
  message?: string;
  /** Is told of a Protobuf field that the schema lacks. */
  onUnknownField?(field: string): void;
}
