import { createHash } from 'node:crypto';
import avsc, { type Schema, type Type } from 'avsc';
import { messages } from '../../../shared/messages/catalogs/flume.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { quote } from '../../../shared/pipeline/settings.ts';
import { AvroError, typeHook } from './binary.ts';

const MD5 = { type: 'fixed', name: 'MD5', size: 16 };
const METADATA = { type: 'map', values: 'bytes' };

function record(fields: Record<string, unknown>): Type {
  const schema = { type: 'record', fields: Object.entries(fields).map(([name, type]) => ({ name, type })) };
  return avsc.Type.forSchema(schema as Schema, { typeHook });
}

/** The parts of a message that Avro RPC puts before a call's parameters or its result. */
export const ENVELOPE = {
  handshakeRequest: record({ clientHash: MD5, text: ['null', 'string'], serverHash: 'MD5', meta: ['null', METADATA] }),
  handshakeResponse: record({
    match: { type: 'enum', symbols: ['BOTH', 'CLIENT', 'NONE'] },
    text: ['null', 'string'],
    hash: ['null', MD5],
    meta: ['null', METADATA],
  }),
  call: record({ meta: METADATA, name: 'string' }),
  reply: record({ meta: METADATA, failed: 'boolean' }),
};

export interface Protocol {
  name: string;
  text: string;
  hash: Buffer;
  calls: Map<string, { requestType: Type; responseType: Type; errorType: Type }>;
  /** What the user should do about a peer that speaks another protocol. */
  advice: Localizable;
}

export function defineProtocol(
  declaration: { protocol: string } & Record<string, unknown>,
  advice: Localizable,
): Protocol {
  const text = JSON.stringify(declaration);
  const service = avsc.Service.forProtocol(declaration, { typeHook });
  const calls = new Map(service.messages.map((call) => [call.name, call]));
  return { name: declaration.protocol, text, hash: createHash('md5').update(text).digest(), calls, advice };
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
  const expected = { own: own.name, advice: own.advice };
  throw new AvroError(
    typeof name === 'string'
      ? messages.wrongProtocol({ theirs: quote(name), ...expected })
      : messages.unreadableProtocol(expected),
  );
}
