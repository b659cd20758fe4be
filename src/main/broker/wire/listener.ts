import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../../shared/errors.ts';

/** An address, not `localhost`, which some clients resolve to IPv6 alone. */
export const HOST = '127.0.0.1';
const MAX_CONNECTIONS = 4096;
const RETRY_PORT_MS = 25;

export interface PortChoice {
  /** Tried in order. When all are taken, the system picks one. */
  ports: number[];
  /** How long to wait for the first port, which a broker that has just been killed may still hold. */
  portTimeoutMs?: number;
}

export interface Listener {
  port: number;
  /** Also ends the connections. */
  close(): Promise<void>;
}

async function isAnswering(port: number): Promise<boolean> {
  const socket = connect(port, HOST);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(200) });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Listens on loopback, or returns undefined when the port is taken or reserved. */
export async function listen(port: number, accept: (socket: Socket) => void): Promise<Listener | undefined> {
  // macOS and Windows let a loopback listener take over from one on all addresses, such as a Kafka in Docker.
  if (port !== 0 && process.platform !== 'linux' && (await isAnswering(port))) return undefined;
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    accept(socket);
  });
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    if (port !== 0 && ['EADDRINUSE', 'EACCES'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
  // A connection that cannot be accepted, for lack of file handles, is no reason to stop serving the others.
  server.on('error', () => {});
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const ended = [once(server.close(), 'close'), ...[...sockets].map((socket) => once(socket.destroy(), 'close'))];
      await Promise.allSettled(ended);
    },
  };
}

export async function bind(
  { ports, portTimeoutMs = 0 }: PortChoice,
  accept: (socket: Socket) => void,
): Promise<Listener> {
  let retries = portTimeoutMs / RETRY_PORT_MS;
  for (const port of ports) {
    let listener = await listen(port, accept);
    for (; !listener && retries > 0; retries--) listener = await delay(RETRY_PORT_MS).then(() => listen(port, accept));
    if (listener) return listener;
  }
  return (await listen(0, accept))!;
}
