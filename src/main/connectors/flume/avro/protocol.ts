import { createHash } from 'node:crypto';
import { quote } from '../../../shared/pipeline/settings.ts';
import { AvroError, type AvroReader, avro } from './binary.ts';

export const HASH_BYTES = 16;
export const MATCHES = ['BOTH', 'CLIENT', 'NONE'] as const;
export const NO_METADATA = avro.map({});

export interface Protocol {
  name: string;
  text: string;
  hash: Buffer;
  /** What to do about a peer that speaks another. */
  remedy: string;
}

export function defineProtocol(declaration: { protocol: string } & Record<string, unknown>, remedy: string): Protocol {
  const text = JSON.stringify(declaration);
  return { name: declaration.protocol, text, hash: createHash('md5').update(text).digest(), remedy };
}

export function skipMetadata(reader: AvroReader): void {
  reader.map(() => reader.bytes());
}

function nameIn(text: string): unknown {
  try {
    return JSON.parse(text).protocol;
  } catch {
    return undefined;
  }
}

/** Only the name is compared: these protocols have not changed since they were published, but their comments have. */
export function checkPeerProtocol(text: string, own: Protocol): void {
  const name = nameIn(text);
  if (name === own.name) return;
  const spoken = typeof name === 'string' ? quote(name) : 'a protocol that cannot be read';
  throw new AvroError(`it speaks ${spoken}, and not "${own.name}". ${own.remedy}`);
}
