import type { Decoder } from '../../contracts/format.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import { setField } from '../values/tags.ts';
import { asBytes, asInteger, asObject } from './fit.ts';
import { decimal, timeTypeNamed } from './logical-types.ts';

/** How Kafka Connect's JSON converter describes a value. */
interface ConnectSchema {
  type?: string;
  name?: string;
  field?: string;
  fields?: ConnectSchema[];
  items?: ConnectSchema;
  values?: ConnectSchema;
  parameters?: { scale?: string };
}

/** Connect writes a decimal and bytes as Base64, and a time as a count. They become what they would be from Avro. */
function typed(value: unknown, schema: ConnectSchema | null | undefined): unknown {
  if (!schema || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => typed(item, schema.items));
  const object = asObject(value);
  if (object) {
    for (const [name, item] of Object.entries(object)) {
      setField(object, name, typed(item, schema.values ?? schema.fields?.find(({ field }) => field === name)));
    }
    const isDecimal = schema.name === 'io.debezium.data.VariableScaleDecimal' && object.value instanceof Uint8Array;
    return isDecimal ? decimal(Number(object.scale)).read(object.value as Uint8Array) : object;
  }
  const bytes = schema.type === 'bytes' && asBytes(value);
  if (bytes) {
    const isDecimal = schema.name === 'org.apache.kafka.connect.data.Decimal';
    return isDecimal ? decimal(Number(schema.parameters?.scale ?? 0)).read(bytes) : bytes;
  }
  const count = asInteger(value, 64);
  return (count === undefined ? undefined : timeTypeNamed(schema.name)?.read(BigInt(count))) ?? value;
}

/** The payload of Kafka Connect's envelope. What has no envelope stays as it is. */
function unwrapConnect(value: unknown): unknown {
  const object = asObject(value);
  if (!object || !('schema' in object && 'payload' in object) || Object.keys(object).length !== 2) return value;
  return typed(object.payload, object.schema as ConnectSchema | null);
}

/** The row of one of Debezium's changes: as it is now, or as it was before a delete. The added names are Debezium's own. */
function unwrapDebezium(value: unknown): unknown {
  const payload = unwrapConnect(value);
  if (payload === null) return null;
  const { op, before, after } = asObject(payload) ?? {};
  const image = op === 'd' ? before : after;
  const row = asObject(image);
  if (typeof op !== 'string' || !row) throw new WeirError(messages.notChange);
  return { ...row, __op: op, __deleted: op === 'd' };
}

export function unwrapping(decoder: Decoder, envelope: 'connect' | 'debezium'): Decoder {
  const unwrap = envelope === 'connect' ? unwrapConnect : unwrapDebezium;
  return {
    prepare: decoder.prepare?.bind(decoder),
    decode: (bytes, start, end) => unwrap(decoder.decode(bytes, start, end)),
  };
}
