import type { Socket } from 'node:net';
import { codeOf, messageOf, reasonOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import { sentences } from '../../../shared/text/sentences.ts';
import { type BrokerAddress, formatAddress } from '../connections/brokers.ts';
import type { KafkaConnection } from '../connections/connection.ts';
import type { Answer, Api, Fields } from './apis.ts';
import { check, connectionError } from './errors.ts';
import { type Connection, connectionOver, kafkajs, sendEncoded } from './kafkajs.ts';
import { openSocket, type SocketOptions, tlsFailure } from './socket.ts';

const HANDSHAKE_TIMEOUT = 10_000;
const REQUEST_TIMEOUT = 30_000;
const TLS_ALERT = Buffer.of(0x15, 0x03);
/** Kafka 1.0's version of Fetch. A broker that offers it has every request that Weir needs to read and write. */
const OLDEST_FETCH = 6;

interface LinkOptions extends SocketOptions, Pick<KafkaConnection, 'sasl'> {
  clientId: string;
}

interface CallOptions<Name extends Api> {
  /** How long the broker may delay its answer on purpose, as in a long poll. It is added to the timeout. */
  maxWait?: number;
  /** These two replace kafkajs's own encoder and decoder. */
  encode?(): Buffer[];
  decode?(payload: Buffer, version: number): Answer<Name>;
}

/** One socket to one broker, logged in. Once it fails it stays closed, and every call in flight fails with it. */
export class BrokerLink {
  readonly #address: BrokerAddress;
  readonly #name: string;
  readonly #options: LinkOptions;
  readonly #socket: Socket;
  readonly #connection: Connection;
  readonly #waiting = new Set<(error: unknown) => void>();
  #versions: Record<number, { maxVersion: number }> = {};
  /** How far the connection has got, which helps to explain why a broker closed it. */
  #phase: 'handshake' | 'firstRequest' | 'serving' = 'handshake';
  #failure: unknown;

  static async open(address: BrokerAddress, options: LinkOptions): Promise<BrokerLink> {
    const link = new BrokerLink(address, options, await openSocket(address, options));
    try {
      options.signal.throwIfAborted();
      await link.#handshake();
      return link;
    } catch (error) {
      link.close(error);
      throw error;
    }
  }

  private constructor(address: BrokerAddress, options: LinkOptions, socket: Socket) {
    this.#address = address;
    this.#name = formatAddress(address);
    this.#options = options;
    this.#socket = socket;
    // These listeners come before kafkajs's, so that callers get Weir's description of a failure.
    socket.on('error', (error) => this.close(this.#disconnectError(error)));
    for (const event of ['end', 'close']) socket.on(event, () => this.close(this.#disconnectError(undefined)));
    options.signal.addEventListener('abort', this.#abort);

    this.#connection = connectionOver(socket, options);
    const receive = this.#connection.processData.bind(this.#connection);
    let first = true;
    this.#connection.processData = (chunk) => {
      // An answer starts with its size, and the first one is far too small to fill the top byte.
      if (first && chunk[0] !== 0) return this.close(this.#protocolError(chunk));
      first = false;
      try {
        receive(chunk);
      } catch {
        this.close(this.#protocolError(chunk));
      }
    };
  }

  get closed(): boolean {
    return this.#failure !== undefined;
  }

  /** Returns the answer as it came, error codes included. */
  async call<Name extends Api>(
    api: Name,
    fields: Fields<Name>,
    options: CallOptions<Name> = {},
  ): Promise<Answer<Name>> {
    const version = this.#versionOf(api);
    const { request, response } = kafkajs().requests[api]!.protocol({ version })(fields);
    const { encode, decode, maxWait = 0 } = options;
    const exchange = {
      request,
      response: {
        decode: decode ? async (payload: Buffer) => decode(payload, version) : response.decode,
        parse: async (decoded: unknown) => decoded,
      },
    };
    const timeout = this.#phase === 'handshake' ? HANDSHAKE_TIMEOUT : REQUEST_TIMEOUT + maxWait;
    const send = (): Promise<unknown> =>
      encode ? sendEncoded(this.#connection, exchange, encode()) : this.#connection.send(exchange);
    const answer = await this.#withTimeout(send, timeout);
    this.#phase = api === 'ApiVersions' ? 'firstRequest' : 'serving';
    return answer as Answer<Name>;
  }

  close(reason: unknown): void {
    if (this.closed) return;
    this.#failure = reason;
    this.#options.signal.removeEventListener('abort', this.#abort);
    for (const reject of this.#waiting) reject(reason);
    this.#socket.destroy();
    this.#connection.rejectRequests(new Error('closed'));
    void this.#connection.disconnect();
  }

  readonly #abort = (): void => this.close(this.#options.signal.reason);

  async #handshake(): Promise<void> {
    const { apiKeys } = kafkajs();
    await this.#connection.connect();
    const answer = await this.call('ApiVersions', {});
    check(answer, messages.cannotHandshake({ broker: this.#name }));
    this.#versions = Object.fromEntries(answer.apiVersions.map((range) => [range.apiKey, range]));
    if ((this.#versions[apiKeys.Fetch!]?.maxVersion ?? 0) < OLDEST_FETCH) {
      throw connectionError('Kafka', messages.brokerTooOld({ broker: this.#name }), 'permanent');
    }
    if (!this.#options.sasl) return;
    this.#connection.setVersions(this.#versions);
    this.#connection.setSupportAuthenticationProtocol(true);
    await this.#withTimeout(async () => {
      try {
        await this.#connection.authenticate();
      } catch (error) {
        throw this.#loginFailure(error);
      }
    }, REQUEST_TIMEOUT);
  }

  #versionOf(api: Api): number {
    if (api === 'ApiVersions') return 0;
    const { apiKeys, requests } = kafkajs();
    const offered = this.#versions[apiKeys[api]!];
    if (!offered) throw new WeirError(messages.requestNotOffered({ broker: this.#name, api }));
    return Math.min(
      offered.maxVersion,
      requests[api]!.versions.reduce((best, each) => Math.max(best, +each), 0),
    );
  }

  #withTimeout<Result>(work: () => Promise<Result>, timeout: number): Promise<Result> {
    if (this.closed) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.close(this.#timeoutError(timeout)), timeout);
      const settle =
        <Value>(give: (value: Value) => void) =>
        (value: Value): void => {
          clearTimeout(timer);
          this.#waiting.delete(fail);
          give(value);
        };
      const fail = settle(reject);
      this.#waiting.add(fail);
      work().then(settle(resolve), (error) => this.close(this.#requestError(error)));
    });
  }

  #requestError(error: unknown): WeirError {
    if (error instanceof WeirError) return error;
    if (error instanceof Error && error.name === 'KafkaJSSASLAuthenticationError') return this.#loginFailure(error);
    return connectionError(
      'Kafka',
      messages.requestFailed({ broker: this.#name, reason: reasonOf(error) }),
      'permanent',
    );
  }

  #loginFailure(error: unknown): WeirError {
    const { mechanism, username } = this.#options.sasl!;
    const type = error instanceof Error && 'type' in error ? error.type : undefined;
    let fault = messages.loginRefused({ reason: messageOf(error).replace(/^SASL .*? failed: /, '') });
    if (type === 'UNSUPPORTED_SASL_MECHANISM') fault = messages.mechanismNotOffered({ mechanism });
    if (type === 'ILLEGAL_SASL_STATE') fault = messages.portTakesNoLogin;
    return connectionError('login', messages.cannotLogIn({ broker: this.#name, username, fault }), 'permanent');
  }

  #protocolError(chunk: Buffer): WeirError {
    return chunk.subarray(0, 2).equals(TLS_ALERT)
      ? connectionError('TLS', messages.tlsExpected({ broker: this.#name }), 'permanent')
      : connectionError('Kafka', messages.notKafka({ broker: this.#name }), 'permanent');
  }

  #timeoutError(timeout: number): WeirError {
    const timedOut = messages.requestTimedOut({ broker: this.#name, seconds: Math.round(timeout / 1000) });
    return connectionError(
      'Kafka',
      sentences(timedOut, this.#phase === 'handshake' && messages.checkIsKafka),
      'transient',
    );
  }

  #disconnectError(error: unknown): WeirError {
    const code = codeOf(error);
    const values = { broker: this.#name, code: code ? messages.codeInBrackets({ code }) : '' };
    if (this.#phase === 'handshake') {
      if (this.#options.tls) return tlsFailure(this.#address, error);
      return connectionError('Kafka', messages.closedAtOnce(values), 'transient');
    }
    if (this.#phase === 'firstRequest' && !this.#options.sasl) {
      return connectionError('login', messages.closedAtFirstRequest(values), 'transient');
    }
    return connectionError('TCP', messages.closedByBroker(values), 'transient');
  }
}
