import type { Socket } from 'node:net';
import { type LineFormat, LineStream, type LineTaker } from './line-stream.ts';
import { type PeerHandlers, PeerServer } from './peer-server.ts';

export interface ServerListener extends Pick<PeerHandlers, 'describe' | 'warn'> {
  takerFor(socket: Socket): LineTaker;
}

/** Accepts connections, and reads the lines of each apart. It has closed once all that they had sent has been taken. */
export class LineServer extends PeerServer {
  constructor(format: LineFormat, listener: ServerListener) {
    super({
      noun: 'client',
      advice: (free) => `set "port" to ${free}, which is free`,
      converse: (socket) => new LineStream(socket, format, listener.takerFor(socket)),
      describe: (text) => listener.describe(text),
      warn: (text) => listener.warn(text),
    });
  }
}
