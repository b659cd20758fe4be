import { once } from 'node:events';
import { type AddressInfo, connect, createServer, isIPv6, type Server, type Socket } from 'node:net';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import type { Localizable } from '../../shared/messages/message.ts';

export const LOOPBACK = '127.0.0.1';
const CONNECT_TIMEOUT = 10_000;
/** TCP keep-alive probes, which detect a peer that vanished without closing, begin after this long. */
const KEEP_ALIVE = 30_000;
const PORTS_TRIED = 20;

export interface HostPort {
  host: string;
  port: number;
}

/** Given a free port, gives the clause that ends "port N is taken. Stop what listens there, or …". */
export type PortAdvice = (free: number) => Localizable;

export function formatAddress(host: string, port: number): string {
  const plain = host.replace(/^::ffff:(?=\d+\.)/, '');
  return isIPv6(plain) ? `[${plain}]:${port}` : `${plain}:${port}`;
}

/** Reads `host:port`, where an IPv6 host stands in brackets. */
export function parseAddress(address: string): HostPort | undefined {
  const [, bracketed, name, port] = /^(?:\[([\da-f:.]+)\]|([^\s:/@*[\]]+)):(\d{1,5})$/i.exec(address) ?? [];
  return Number(port) <= 65535 ? { host: (bracketed ?? name)!, port: Number(port) } : undefined;
}

export function peerOf(socket: Socket): string {
  return formatAddress(socket.remoteAddress ?? 'unknown', socket.remotePort ?? 0);
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|::1)$/i.test(host);
}

function defaultAdvice(host: string, port: number): Localizable {
  return isLoopback(host) ? messages.startNetcat({ port }) : messages.startServer;
}

function connectFailure(host: string, port: number, advice: Localizable, error: unknown): WeirError {
  const address = formatAddress(host, port);
  const code = codeOf(error);
  const known: Record<string, Localizable> = {
    ECONNREFUSED: messages.nothingListening({ address, advice }),
    ENOTFOUND: messages.hostUnknown({ host }),
    EAI_AGAIN: messages.lookupFailed({ host }),
    ETIMEDOUT: messages.connectTimedOut({ address }),
  };
  const message = known[code ?? ''] ?? messages.connectFailed({ address, reason: messageOf(error) || String(code) });
  return Object.assign(new WeirError(message), { code });
}

/**
 * Makes exactly one connection, with no probe before it, since many servers accept only one. `signal` aborts only the
 * attempt to connect. `advice` tells the user what to do if nothing is listening.
 */
export async function connectTo(
  host: string,
  port: number,
  signal: AbortSignal,
  advice: Localizable = defaultAdvice(host, port),
): Promise<Socket> {
  const socket = connect({ host, port, autoSelectFamily: true, allowHalfOpen: true });
  const timer = setTimeout(() => socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })), CONNECT_TIMEOUT);
  try {
    await once(socket, 'connect', { signal });
    // When a local port is closed, the system may pick that same port as the source, and so connect the socket to
    // itself.
    if (socket.localPort === port && socket.localAddress === socket.remoteAddress) {
      throw Object.assign(new Error(), { code: 'ECONNREFUSED' });
    }
    return socket.setKeepAlive(true, KEEP_ALIVE).setNoDelay();
  } catch (error) {
    socket.destroy();
    throw connectFailure(host, port, advice, error);
  } finally {
    clearTimeout(timer);
  }
}

/** Finds a free port by binding it. Connecting to it instead would disturb a server that listens there. */
async function freePortAfter(host: string, taken: number): Promise<number | undefined> {
  for (let port = taken + 1; port <= Math.min(taken + PORTS_TRIED, 65535); port++) {
    const server = createServer().listen(port, host);
    try {
      await once(server, 'listening');
      await once(server.close(), 'close');
      return port;
    } catch {}
  }
  return undefined;
}

/**
 * A server whose sockets stay writable after the peer has finished sending, and use keep-alive to detect a vanished
 * peer.
 */
export function tcpServer(accept: (socket: Socket) => void): Server {
  return createServer(
    { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE },
    accept,
  );
}

/** Starts listening, and returns the bound address. */
export async function listenOn(server: Server, { host, port }: HostPort, advice: PortAdvice): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
    const bound = server.address() as AddressInfo;
    return formatAddress(bound.address, bound.port);
  } catch (error) {
    const code = codeOf(error);
    if (code === 'EADDRINUSE') {
      const free = await freePortAfter(host, port);
      throw new WeirError(messages.portTaken({ port, advice: free ? advice(free) : messages.chooseAnotherPort }));
    }
    if (code === 'EACCES') throw new WeirError(messages.portPrivileged({ port }));
    if (code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND') {
      throw new WeirError(messages.notLocalAddress({ host, loopback: LOOPBACK }));
    }
    throw new WeirError(messages.listenFailed({ address: formatAddress(host, port), reason: messageOf(error) }));
  }
}
