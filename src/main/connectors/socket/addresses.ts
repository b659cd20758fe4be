import { once } from 'node:events';
import { type AddressInfo, connect, createServer, isIPv6, type Server, type Socket } from 'node:net';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';

export const LOOPBACK = '127.0.0.1';
const CONNECT_TIMEOUT = 10_000;
/** A peer that has vanished without a word is found out by the system's probes, which begin after this long. */
const KEEP_ALIVE = 30_000;
const PORTS_TRIED = 20;

export function formatAddress(host: string, port: number): string {
  const plain = host.replace(/^::ffff:(?=\d+\.)/, '');
  return isIPv6(plain) ? `[${plain}]:${port}` : `${plain}:${port}`;
}

/** Reads `host:port`, where an IPv6 host stands in brackets. */
export function parseAddress(address: string): { host: string; port: number } | undefined {
  const [, bracketed, name, port] = /^(?:\[([\da-f:.]+)\]|([^\s:/@*[\]]+)):(\d{1,5})$/i.exec(address) ?? [];
  return Number(port) <= 65535 ? { host: (bracketed ?? name)!, port: Number(port) } : undefined;
}

export function peerOf(socket: Socket): string {
  return formatAddress(socket.remoteAddress ?? 'unknown', socket.remotePort ?? 0);
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|::1)$/i.test(host);
}

function socketOffer(host: string, port: number): string {
  return isLoopback(host)
    ? `Start a server with "nc -lk ${port}" in a Weir console, or "weir nc -lk ${port}" in a shell.`
    : 'Start the server, or check the host and the port.';
}

function connectFailure(host: string, port: number, offer: string, error: unknown): WeirError {
  const address = formatAddress(host, port);
  const code = codeOf(error);
  const known: Record<string, string> = {
    ECONNREFUSED: `nothing is listening on ${address}. ${offer}`,
    ENOTFOUND: `there is no host named "${host}". Check its spelling.`,
    EAI_AGAIN: `the name "${host}" could not be looked up. Check the network.`,
    ETIMEDOUT: `${address} did not answer. Check the address, the network and any firewall.`,
  };
  const message = known[code ?? ''] ?? `could not connect to ${address}: ${messageOf(error) || code}.`;
  return Object.assign(new WeirError(message), { code });
}

/**
 * Makes one connection, and never a trial one: many a server takes only its first. `signal` ends only the attempt, and
 * `offer` is the way out when nothing listens.
 */
export async function connectTo(
  host: string,
  port: number,
  signal: AbortSignal,
  offer = socketOffer(host, port),
): Promise<Socket> {
  const socket = connect({ host, port, autoSelectFamily: true, allowHalfOpen: true });
  const timer = setTimeout(() => socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })), CONNECT_TIMEOUT);
  try {
    await once(socket, 'connect', { signal });
    // Dialling a closed local port, the system may pick that very port to call from, and connect it to itself.
    if (socket.localPort === port && socket.localAddress === socket.remoteAddress) {
      throw Object.assign(new Error(), { code: 'ECONNREFUSED' });
    }
    return socket.setKeepAlive(true, KEEP_ALIVE).setNoDelay();
  } catch (error) {
    socket.destroy();
    throw connectFailure(host, port, offer, error);
  } finally {
    clearTimeout(timer);
  }
}

/** Finds one by binding it, which disturbs nobody. */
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

/** A server whose sockets stay writable after their peer has finished, and notice a peer that has vanished. */
export function tcpServer(accept: (socket: Socket) => void): Server {
  return createServer(
    { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE },
    accept,
  );
}

/** Gives the bound address. `advice` words the way out of a port that is taken, given a free one. */
export async function listenOn(
  server: Server,
  { host, port }: { host: string; port: number },
  advice: (free: number) => string,
): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
    const bound = server.address() as AddressInfo;
    return formatAddress(bound.address, bound.port);
  } catch (error) {
    const code = codeOf(error);
    if (code === 'EADDRINUSE') {
      const free = await freePortAfter(host, port);
      throw new WeirError(`port ${port} is taken. Stop what listens there, or ${free ? advice(free) : 'use another'}.`);
    }
    if (code === 'EACCES') throw new WeirError(`the system keeps port ${port} for itself. Use another, from 1024 up.`);
    if (code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND') {
      throw new WeirError(`"${host}" is not an address of this machine. Listen on ${LOOPBACK}, or on 0.0.0.0 for all.`);
    }
    throw new WeirError(`could not listen on ${formatAddress(host, port)}: ${messageOf(error)}.`);
  }
}
