import net, { type LookupFunction, type Socket } from 'node:net';
import tls from 'node:tls';
import { codeOf, messageOf, reasonOf, type WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { type BrokerAddress, formatAddress } from '../connections/brokers.ts';
import type { KafkaConnection } from '../connections/connection.ts';
import { connectionError } from './errors.ts';

const CONNECT_TIMEOUT = 10_000;
const KEEP_ALIVE = 60_000;

export interface SocketOptions {
  tls?: KafkaConnection['tls'];
  lookup?: LookupFunction;
  signal: AbortSignal;
}

function tcpFailure(address: BrokerAddress, error: unknown): WeirError {
  const code = codeOf(error);
  const broker = formatAddress(address);
  const cause = code === 'ETIMEDOUT' ? messages.noAnswer : (code ?? reasonOf(error));
  const message =
    code === 'ECONNREFUSED' ? messages.connectionRefused({ broker }) : messages.cannotConnect({ broker, cause });
  return connectionError('TCP', message, 'transient');
}

/** Explains a TLS failure during the handshake or just after it, which is when TLS 1.3 refuses a client certificate. */
export function tlsFailure(address: BrokerAddress, error: unknown): WeirError {
  const code = codeOf(error) ?? '';
  const failed = (fault: Localizable, kind: 'transient' | 'permanent' = 'permanent'): WeirError =>
    connectionError('TLS', messages.tlsFailed({ broker: formatAddress(address), fault }), kind);
  if (['ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'ERR_SSL_WRONG_VERSION_NUMBER', ''].includes(code)) {
    return failed(messages.tlsHandshakeUnfinished, 'transient');
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return failed(messages.tlsWrongHost({ host: address.host }));
  }
  if (/ALERT/.test(code)) {
    return failed(messages.tlsRefused({ code }));
  }
  if (/SELF_SIGNED|UNABLE_TO_(VERIFY|GET)|SIGNATURE/.test(code)) {
    return failed(messages.tlsUntrusted);
  }
  return failed(messages.causeWithCode({ cause: messageOf(error).trim(), code }));
}

function secureContext({ ca, cert, key, passphrase }: NonNullable<KafkaConnection['tls']>): tls.SecureContext {
  try {
    return tls.createSecureContext({ ca, cert, key, passphrase });
  } catch (error) {
    throw connectionError('TLS', messages.badClientCertificate({ code: String(codeOf(error)) }), 'permanent');
  }
}

/** Waits for `event`, and destroys the socket if it fails or takes too long. */
function waitForEvent(socket: Socket, event: string, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: unknown): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      if (error === undefined) resolve();
      else {
        socket.destroy();
        reject(error);
      }
    };
    const abort = (): void => settle(signal.reason);
    const timer = setTimeout(() => settle({ code: 'ETIMEDOUT' }), CONNECT_TIMEOUT);
    signal.addEventListener('abort', abort);
    socket.once(event, () => settle());
    // This listener stays, so that the socket is never without one.
    socket.on('error', settle);
  });
}

/** Resolves the host, connects, and does the TLS handshake if there is one. An error names the step that failed. */
export async function openSocket(address: BrokerAddress, options: SocketOptions): Promise<Socket> {
  const { host, port } = address;
  const { signal, lookup } = options;
  signal.throwIfAborted();
  const isName = net.isIP(host) === 0;
  let found = !isName;
  const plain = net.connect({ host, port, lookup, autoSelectFamily: true, noDelay: true });
  plain.setKeepAlive(true, KEEP_ALIVE);
  plain.on('lookup', (error) => {
    found ||= !error;
  });
  try {
    await waitForEvent(plain, 'connect', signal);
  } catch (error) {
    signal.throwIfAborted();
    if (found) throw tcpFailure(address, error);
    const message = messages.hostNotFound({ host, code: String(codeOf(error)) });
    throw connectionError('DNS', message, 'transient');
  }
  if (!options.tls) return plain;

  let context: tls.SecureContext;
  try {
    context = secureContext(options.tls);
  } catch (error) {
    plain.destroy();
    throw error;
  }
  const secure = tls.connect({
    socket: plain,
    host,
    servername: isName ? host : undefined,
    secureContext: context,
    checkServerIdentity: options.tls.verifyHostname === false ? () => undefined : tls.checkServerIdentity,
  });
  try {
    await waitForEvent(secure, 'secureConnect', signal);
    return secure;
  } catch (error) {
    signal.throwIfAborted();
    throw tlsFailure(address, error);
  }
}
