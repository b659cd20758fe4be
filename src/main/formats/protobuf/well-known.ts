import { asInteger, asObject } from '../schemas/fit.ts';
import { decimal, decimalParts, type LogicalType, timestamp } from '../schemas/logical-types.ts';

type Fields = Record<string, unknown>;

const NANOS = 1_000_000_000n;
const instant = timestamp(9);

function nanosOf({ seconds, nanos }: Fields): bigint {
  return BigInt(String(seconds)) * NANOS + BigInt(String(nanos));
}

function onlyField(name: string): LogicalType<Fields> {
  return { read: (fields) => fields[name], write: (value) => ({ [name]: value }) };
}

const WRAPPED = ['Double', 'Float', 'Int64', 'UInt64', 'Int32', 'UInt32', 'Bool', 'String', 'Bytes'];
const KINDS: Record<string, string> = { number: 'numberValue', string: 'stringValue', boolean: 'boolValue' };

/** The messages that stand for a plain value, by their full names. Google's follow Protobuf's mapping to JSON. */
export const WELL_KNOWN = new Map<string, LogicalType<Fields>>([
  ...WRAPPED.map((name) => [`.google.protobuf.${name}Value`, onlyField('value')] as const),
  ['.google.protobuf.Struct', onlyField('fields')],
  ['.google.protobuf.ListValue', onlyField('values')],
  [
    '.google.protobuf.Value',
    {
      read: (fields) => Object.entries(fields).find(([name]) => !name.startsWith('null'))?.[1] ?? null,
      write(value) {
        if (value === null) return { nullValue: 0 };
        const other = Array.isArray(value) ? 'listValue' : asObject(value) ? 'structValue' : 'numberValue';
        return { [KINDS[typeof value] ?? other]: value };
      },
    },
  ],
  [
    '.google.protobuf.Timestamp',
    {
      read(fields) {
        const text = instant.read(nanosOf(fields));
        return typeof text === 'string' ? text : fields;
      },
      write(value) {
        const count = instant.write(asInteger(value, 64) === undefined ? value : new Date(Number(value)));
        if (count === undefined) return asObject(value);
        const nanos = ((count % NANOS) + NANOS) % NANOS;
        return { seconds: (count - nanos) / NANOS, nanos };
      },
    },
  ],
  [
    '.google.protobuf.Duration',
    {
      read(fields) {
        const count = nanosOf(fields);
        const digits = String(count < 0n ? -count : count).padStart(10, '0');
        return `${count < 0n ? '-' : ''}${digits.slice(0, -9)}${`.${digits.slice(-9)}`.replace(/\.?0*$/, '')}s`;
      },
      write(value) {
        const [, whole, decimals = ''] =
          (typeof value === 'string' && /^(-?\d{1,12})(?:\.(\d{1,9}))?s$/.exec(value)) || [];
        if (!whole) return asObject(value);
        const count = BigInt(whole + decimals.padEnd(9, '0'));
        return { seconds: count / NANOS, nanos: count % NANOS };
      },
    },
  ],
  [
    '.google.type.Date',
    {
      read: ({ year, month, day }) =>
        [year, month, day].map((part, at) => String(part).padStart(at ? 2 : 4, '0')).join('-'),
      write(value) {
        if (typeof value !== 'string' || !/^\d{4}-(?:0\d|1[0-2])-(?:[0-2]\d|3[01])$/.test(value))
          return asObject(value);
        const [year, month, day] = value.split('-').map(Number);
        return { year, month, day };
      },
    },
  ],
  [
    '.confluent.type.Decimal',
    {
      read: ({ value, scale }) => decimal(Number(scale)).read(value as Buffer),
      write(value) {
        const scale = decimalParts(value)?.scale;
        const bytes = scale === undefined ? undefined : decimal(scale).write(value);
        return bytes ? { value: bytes, scale } : asObject(value);
      },
    },
  ],
]);
