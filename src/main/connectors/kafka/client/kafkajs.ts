import { createRequire } from 'node:module';
import type { Socket } from 'node:net';

export interface Encoder {
  readonly buffer: Buffer;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeString(value: string | null): Encoder;
  writeBytes(value: Buffer): Encoder;
}

export interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string;
  readBytes(): Buffer | null;
  readArray<Item>(read: () => Item): Item[];
}

/** One request, with the reader of its answer. */
interface Exchange {
  request: { apiKey: number; apiVersion: number };
  response: { decode?(payload: Buffer): Promise<unknown>; parse?(decoded: unknown): Promise<unknown> };
}

/** Frames requests, matches answers to them, logs in, renews the login and obeys quotas. */
export interface Connection {
  clientId: string;
  socket: Socket;
  requestQueue: {
    pending: unknown[];
    scheduleCheckPendingRequests(): void;
    push(request: { entry: object; expectResponse: true; sendRequest(): void }): void;
    maybeThrottle(milliseconds: number | undefined): void;
  };
  connect(): Promise<unknown>;
  authenticate(): Promise<void>;
  isAuthenticated(): boolean;
  nextCorrelationId(): number;
  send(exchange: Exchange): Promise<unknown>;
  processData(chunk: Buffer): void;
  setVersions(versions: Record<number, { maxVersion: number }>): void;
  setSupportAuthenticationProtocol(supported: boolean): void;
  rejectRequests(error: Error): void;
  disconnect(): Promise<unknown>;
}

interface Kafkajs {
  Connection: new (options: object) => Connection;
  Encoder: new (capacity: number) => Encoder;
  Decoder: new (bytes: Buffer) => Decoder;
  apiKeys: Record<string, number>;
  requests: Record<string, { versions: string[]; protocol(at: { version: number }): (fields: unknown) => Exchange }>;
  errorCodes: { code: number; type: string; retriable: boolean; message: string }[];
  MemberMetadata: {
    encode(subscription: { version: number; topics: string[] }): Buffer;
    decode(bytes: Buffer): { topics: string[] };
  };
}

/** kafkajs lacks this request, so its sender brings the encoder and the decoder. */
const OFFSET_DELETE: Exchange = { request: { apiKey: 47, apiVersion: 0 }, response: {} };

let loaded: Kafkajs | undefined;

/**
 * The parts of kafkajs that Weir uses, loaded on first use. Its consumer, producer and cluster are left out: they cannot
 * read a given range, and drop the errors of single partitions. These are inner files, so its version is pinned.
 */
export function kafkajs(): Kafkajs {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  loaded = {
    Connection: require('kafkajs/src/network/connection.js'),
    Encoder: require('kafkajs/src/protocol/encoder.js'),
    Decoder: require('kafkajs/src/protocol/decoder.js'),
    apiKeys: { ...require('kafkajs/src/protocol/requests/apiKeys.js'), OffsetDelete: OFFSET_DELETE.request.apiKey },
    requests: {
      ...require('kafkajs/src/protocol/requests/index.js').requests,
      OffsetDelete: { versions: ['0'], protocol: () => () => OFFSET_DELETE },
    },
    errorCodes: require('kafkajs/src/protocol/error.js').errorCodes,
    MemberMetadata: require('kafkajs/src/consumer/assignerProtocol.js').MemberMetadata,
  };
  return loaded;
}

const ignore = (): void => {};
const silentLogger = {
  namespace: (): object => silentLogger,
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
};

/** A kafkajs connection over a socket that is already open. While idle it holds no timer. */
export function connectionOver(socket: Socket, options: { clientId: string; sasl?: object }): Connection {
  const connection = new (kafkajs().Connection)({
    clientId: options.clientId,
    // kafkajs writes into the object that it is given.
    sasl: options.sasl && { ...options.sasl },
    logger: silentLogger,
    connectionTimeout: 60_000,
    // Its own check of time-outs wakes ten times a second. `BrokerLink` times each request instead.
    enforceRequestTimeout: false,
    socketFactory({ onConnect }: { onConnect(): void }): Socket {
      queueMicrotask(onConnect);
      return socket;
    },
  });
  // With nothing queued, 2.2.4 sets a timer with a negative delay over and over, which spins and makes Node warn.
  const queue = connection.requestQueue;
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
  return connection;
}

/**
 * Like `connection.send`, for a body that is already encoded. kafkajs would copy it twice, into ever larger buffers.
 */
export async function sendEncoded(
  connection: Connection,
  { request, response }: Exchange,
  body: Buffer[],
): Promise<unknown> {
  if (!connection.isAuthenticated()) await connection.authenticate();
  const { socket, requestQueue, clientId } = connection;
  const correlationId = connection.nextCorrelationId();
  const start = new (kafkajs().Encoder)(64).writeInt32(0).writeInt16(request.apiKey).writeInt16(request.apiVersion);
  const head = start.writeInt32(correlationId).writeString(clientId).buffer;
  head.writeInt32BE(body.reduce((size, { length }) => size + length, head.length - 4));
  const sendRequest = (): void => {
    socket.cork();
    for (const part of [head, ...body]) socket.write(part);
    socket.uncork();
  };
  const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
    requestQueue.push({ entry: { ...request, correlationId, resolve, reject }, expectResponse: true, sendRequest });
  });
  const answer = (await response.decode!(payload)) as { clientSideThrottleTime?: number };
  requestQueue.maybeThrottle(answer.clientSideThrottleTime);
  return answer;
}
