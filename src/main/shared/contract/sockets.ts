import type { NoArgument } from './no-argument.ts';

/** A server that `nc -l` or `feed` is running in this process. */
export interface SocketServerInfo {
  command: 'nc' | 'feed';
  address: string;
  /** The addresses of those connected, oldest first. */
  clients: string[];
  /** Lines that wait for a client. */
  waiting: number;
}

export interface SocketCalls {
  'sockets.list'(argument: NoArgument): SocketServerInfo[];
}

export interface SocketEvents {
  /** At most ten a second. */
  'sockets.changed': SocketServerInfo[];
}
