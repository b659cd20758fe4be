import type { FetchedRecord } from '../../../connectors/kafka/client/fetch.ts';
import { InputError, WeirError } from '../../../shared/errors.ts';
import { englishOf } from '../../../shared/messages/message.ts';
import { suggest } from '../../../shared/text/suggest.ts';
import type { Properties } from './options.ts';

type Deserializer = (bytes: Buffer) => Buffer;

export interface MessageFormat {
  /** Which parts are read by a registry's schemas. `framed` must have been prepared for them. */
  framedParts: ('key' | 'value')[];
  /** Appends a message's printed form to `parts`. It appends nothing if it throws. */
  print(record: FetchedRecord, logAppendTime: boolean, parts: Buffer[]): void;
}

/** Confluent's deserializers. Each reads all three formats here, since a message's schema says which it has. */
const FRAMED_DESERIALIZER =
  /^(io\.confluent\.kafka\.serializers\.(\w+\.)?)?Kafka(Avro|Protobuf|JsonSchema)Deserializer$/;

/** As Java writes a float or a double: the fewest digits that `same` accepts, and an exponent beyond 10^-3 to 10^7. */
function javaDecimal(number: number, same: (read: number) => boolean): string {
  if (!Number.isFinite(number)) return String(number);
  if (number === 0) return Object.is(number, -0) ? '-0.0' : '0.0';
  let digits = 1;
  while (!same(Number(number.toExponential(digits)))) digits++;
  const shortest = number.toExponential(digits);
  if (Math.abs(number) < 1e-3 || Math.abs(number) >= 1e7) return shortest.replace(/e\+?/, 'E');
  return String(Number(shortest)).replace(/^-?\d+$/, '$&.0');
}

function sized(size: number, read: (bytes: Buffer) => unknown): Deserializer {
  return (bytes) => {
    if (bytes.length === size) return Buffer.from(String(read(bytes)));
    throw new WeirError(`the deserializer takes ${size} bytes, and was given ${bytes.length}`);
  };
}

const unchanged: Deserializer = (bytes) => bytes;

const DESERIALIZERS = new Map<string, Deserializer>([
  ['StringDeserializer', unchanged],
  ['ByteArrayDeserializer', unchanged],
  ['UUIDDeserializer', unchanged],
  ['ShortDeserializer', sized(2, (bytes) => bytes.readInt16BE())],
  ['IntegerDeserializer', sized(4, (bytes) => bytes.readInt32BE())],
  ['LongDeserializer', sized(8, (bytes) => bytes.readBigInt64BE())],
  [
    'FloatDeserializer',
    sized(4, (bytes) => javaDecimal(bytes.readFloatBE(), (read) => Math.fround(read) === bytes.readFloatBE())),
  ],
  [
    'DoubleDeserializer',
    sized(8, (bytes) => javaDecimal(bytes.readDoubleBE(), (read) => read === bytes.readDoubleBE())),
  ],
]);

function deserializerNamed(className: string | undefined): Deserializer {
  const name = className?.trim().replace(/^org\.apache\.kafka\.common\.serialization\./, '') ?? 'StringDeserializer';
  const found = DESERIALIZERS.get(name);
  if (found) return found;
  throw new InputError(`Weir has no deserializer ${className}. ${englishOf(suggest(name, [...DESERIALIZERS.keys()]))}`);
}

/** Prints as Kafka's DefaultMessageFormatter does. */
export function messageFormat(
  properties: Properties,
  deserializers: { key?: string; value?: string },
  decodeFramed: (bytes: Buffer) => string,
): MessageFormat {
  const framedParts: MessageFormat['framedParts'] = [];
  const bytesOf = (name: string, otherwise: string): Buffer => Buffer.from(properties.text(name) ?? otherwise);
  const separator = bytesOf('key.separator', '\t');
  const lineEnd = bytesOf('line.separator', '\n');
  const betweenHeaders = bytesOf('headers.separator', ',');
  const nullLiteral = bytesOf('null.literal', 'null');
  const reader = (part: 'key' | 'value' | 'headers', className?: string): ((bytes: Buffer | null) => Buffer) => {
    const name = properties.text(`${part}.deserializer`) ?? className;
    const isFramed = part !== 'headers' && FRAMED_DESERIALIZER.test(name?.trim() ?? '');
    if (isFramed) framedParts.push(part);
    const deserialize: Deserializer = isFramed ? (bytes) => Buffer.from(decodeFramed(bytes)) : deserializerNamed(name);
    return (bytes) => (bytes === null ? nullLiteral : deserialize(bytes));
  };
  const readKey = reader('key', deserializers.key);
  const readValue = reader('value', deserializers.value);
  const readHeader = reader('headers');

  const columns: Record<string, (record: FetchedRecord, logAppendTime: boolean) => Buffer> = {
    timestamp: ({ timestamp }, appended) => Buffer.from(`${appended ? 'LogAppendTime' : 'CreateTime'}:${timestamp}`),
    partition: ({ partition }) => Buffer.from(`Partition:${partition}`),
    offset: ({ offset }) => Buffer.from(`Offset:${offset}`),
    headers({ headers }) {
      const parts = headers.flatMap(([name, value]) => [betweenHeaders, Buffer.from(`${name}:`), readHeader(value)]);
      return headers.length === 0 ? Buffer.from('NO_HEADERS') : Buffer.concat(parts.slice(1));
    },
    key: ({ key }) => readKey(key),
    value: ({ value }) => readValue(value),
  };
  const printed = Object.entries(columns)
    .filter(([name]) => properties.flag(`print.${name}`, name === 'value'))
    .map(([, column]) => column);

  const print: MessageFormat['print'] = (record, logAppendTime, parts) => {
    const fields = printed.map((column) => column(record, logAppendTime));
    for (let at = 0; at < fields.length; at++) parts.push(fields[at]!, at === fields.length - 1 ? lineEnd : separator);
  };
  return { framedParts, print };
}
