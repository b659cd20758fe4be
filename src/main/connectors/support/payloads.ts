import type { ConnectorContext } from '../../contracts/connector.ts';
import type { Receiver } from '../../contracts/receiver.ts';
import { formatNamed } from '../../formats/messages/index.ts';
import { decodeText } from '../../formats/values/escaped-text.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { choice, integer, type Setting } from '../../shared/pipeline/settings.ts';

/** The formats that need no schema. */
const PAYLOAD_FORMATS = ['text', 'json', 'bytes'] as const;

export type PayloadFormat = (typeof PAYLOAD_FORMATS)[number];

export function payloadSetting(help: string): Setting<PayloadFormat> {
  return choice(PAYLOAD_FORMATS, { help, default: 'text' });
}

type Read = (payload: Buffer) => unknown;
type Reject<Item> = (record: Item, error: unknown) => void;

/**
 * Has `make` build a message's record, with a function that reads a payload. If that cannot be read, it gives no record,
 * and `reject` gets one that holds the payload as text.
 */
export type PayloadReader = <Item>(make: (read: Read) => Item, reject: Reject<Item>) => Item[];

const readText: Read = (payload) => decodeText(payload, 0, payload.length);

export async function payloadReader(name: PayloadFormat, context: ConnectorContext): Promise<PayloadReader> {
  const format = formatNamed(name);
  const decoder = await format.decoder({}, { part: 'value', setting: 'format' }, context);
  const read: Read = (payload) => decoder.decode(payload, 0, payload.length);
  return (make, reject) => {
    try {
      return [make(read)];
    } catch (error) {
      reject(
        make(readText),
        new WeirError(messages.payloadUnreadable({ format: format.title, reason: reasonOf(error) })),
      );
      return [];
    }
  };
}

/** Resolves once the records that `read` gives, and those that it rejects, are all on disk. */
export async function storeRead<Item>(receiver: Receiver<Item>, read: (reject: Reject<Item>) => Item[]): Promise<void> {
  const rejections: Promise<void>[] = [];
  const records = read((record, error) => rejections.push(receiver.reject(record, error)));
  await Promise.all([
    ...rejections,
    records.length > 0 && receiver.store(records),
    rejections.length > 0 && receiver.flush(),
  ]);
}

export function maxMessageBytesSetting(help: string): Setting<number> {
  return integer({ help, default: 64 * 2 ** 20, min: 1024, max: 256 * 2 ** 20 });
}
