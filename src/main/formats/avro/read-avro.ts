import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/schemas.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { ByteReader } from '../schemas/bytes.ts';
import { setField } from '../values/tags.ts';
import { type AvroField, type AvroType, defaultOf } from './avro-types.ts';
import { writeAvro } from './write-avro.ts';

type Read = (reader: ByteReader) => unknown;
type RecordType = AvroType & { kind: 'record' };

const PROMOTIONS: Partial<Record<AvroType['kind'], string[]>> = {
  int: ['long', 'float', 'double'],
  long: ['float', 'double'],
  float: ['double'],
  string: ['bytes'],
  bytes: ['string'],
};

function fail(reason: Localizable): never {
  throw new WeirError(reason);
}

function readInt(reader: ByteReader): number {
  const value = reader.zigzag();
  return typeof value === 'number' && value === (value | 0) ? value : fail(messages.numberTooLong);
}

function pick<Choice>(choices: Choice[], index: number): Choice {
  return choices[index] ?? fail(messages.badChoice({ index, count: choices.length }));
}

function readBlocks(reader: ByteReader, readItem: () => void): void {
  reader.enter();
  for (let count = readInt(reader); count !== 0; count = readInt(reader)) {
    // A negative count is followed by the block's size in bytes.
    if (count < 0) reader.zigzag();
    reader.count(Math.abs(count));
    for (let left = Math.abs(count); left > 0; left--) readItem();
  }
  reader.leave();
}

function isSame(written: AvroType, wanted: AvroType): boolean {
  const short = (name: string): string => name.slice(name.lastIndexOf('.') + 1);
  if (written.kind !== wanted.kind) return false;
  return !wanted.aliases || [wanted.name, ...wanted.aliases].map(short).includes(short(written.name));
}

/** Makes the functions that read what one schema wrote in the shape of another, by Avro's rules of resolution. */
class Resolver {
  readonly #records = new Map<AvroType, Map<AvroType, Read>>();

  readerOf(written: AvroType, wanted: AvroType): Read {
    if (written.kind === 'union') {
      const reads = written.branches.map((branch) => this.readerOf(branch, written === wanted ? branch : wanted));
      return (reader) => pick(reads, readInt(reader))(reader);
    }
    const choices = wanted.kind === 'union' ? wanted.branches : [wanted];
    const match =
      choices.find((choice) => isSame(written, choice)) ??
      choices.find(({ kind }) => PROMOTIONS[written.kind]?.includes(kind));
    // Only a message that holds such a value fails, since it may be in a branch of a union that is never used.
    if (!match) return () => fail(messages.cannotEvolve({ written: written.name, wanted: wanted.name }));
    return this.#matched(written, match);
  }

  /** A logical type is the writer's, since only that says what the stored number means. */
  #matched(written: Exclude<AvroType, { kind: 'union' }>, wanted: AvroType): Read {
    switch (written.kind) {
      case 'null':
        return () => null;
      case 'boolean':
        return (reader) => pick([false, true], reader.bytes[reader.take(1)]!);
      case 'int':
      case 'long': {
        const read: Read = written.kind === 'int' ? readInt : (reader) => reader.zigzag();
        const logical = written.logical ?? ('logical' in wanted ? (wanted as typeof written).logical : undefined);
        return logical ? (reader) => logical.read(BigInt(String(read(reader)))) : read;
      }
      case 'float':
        return (reader) => reader.float();
      case 'double':
        return (reader) => reader.double();
      case 'string':
      case 'bytes':
      case 'fixed': {
        if (wanted.kind === 'string') return (reader) => reader.text(readInt(reader));
        const { size, logical } = written as AvroType & { kind: 'bytes' | 'fixed' };
        const read = (reader: ByteReader): Buffer => reader.copy(size ?? readInt(reader));
        return logical ? (reader) => logical.read(read(reader)) : read;
      }
      case 'enum': {
        const { symbols, default: other, name } = wanted as typeof written;
        return (reader) => {
          const symbol = pick(written.symbols, readInt(reader));
          if (written === wanted || symbols.includes(symbol)) return symbol;
          return other ?? fail(messages.cannotEvolve({ written: symbol, wanted: name }));
        };
      }
      case 'array': {
        const read = this.readerOf(written.items, (wanted as typeof written).items);
        return (reader) => {
          const items: unknown[] = [];
          readBlocks(reader, () => items.push(read(reader)));
          return items;
        };
      }
      case 'map': {
        const read = this.readerOf(written.items, (wanted as typeof written).items);
        return (reader) => {
          const object = {};
          readBlocks(reader, () => setField(object, reader.text(readInt(reader)), read(reader)));
          return object;
        };
      }
      case 'record':
        return this.#records.get(written)?.get(wanted) ?? this.#record(written, wanted as RecordType);
    }
  }

  #record(written: RecordType, wanted: RecordType): Read {
    const steps: { name: string | undefined; read: Read }[] = [];
    const readRecord: Read = (reader) => {
      const record = {};
      reader.enter();
      reader.count(steps.length);
      for (const { name, read } of steps) {
        const value = read(reader);
        if (name !== undefined) setField(record, name, value);
      }
      reader.leave();
      return record;
    };
    this.#records.set(written, (this.#records.get(written) ?? new Map()).set(wanted, readRecord));
    const unread = new Map(wanted.fields.map((field) => [field.name, field]));
    for (const { name, type } of written.fields) {
      const field =
        unread.get(name) ?? wanted.fields.find((each) => each.aliases.includes(name) && !written.names.has(each.name));
      if (field) unread.delete(field.name);
      steps.push({ name: field?.name, read: this.readerOf(type, field?.type ?? type) });
    }
    for (const field of unread.values()) steps.push({ name: field.name, read: this.#default(field) });
    return readRecord;
  }

  /** The default is read anew for each record, so that no two records share an object. */
  #default({ name, type, default: written }: AvroField): Read {
    if (written === undefined) return () => fail(messages.noDefault({ field: name }));
    const [bytes, read] = [writeAvro(type, defaultOf(type, written)), this.readerOf(type, type)];
    return () => read(new ByteReader(bytes));
  }
}

export function avroReader(written: AvroType, wanted = written): (bytes: Buffer, at: number) => unknown {
  const read = new Resolver().readerOf(written, wanted);
  return (bytes, at) => {
    const reader = new ByteReader(bytes, at);
    const value = read(reader);
    return reader.at === reader.end ? value : fail(messages.surplusBytes({ count: reader.end - reader.at }));
  };
}
