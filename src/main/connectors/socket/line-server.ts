import type { Socket } from 'node:net';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import { type LineConsumer, type LineFormat, LineStream } from './line-stream.ts';
import { type PeerHandlers, PeerServer } from './peer-server.ts';

export interface ServerListener extends Pick<PeerHandlers, 'showStatus' | 'warn'> {
  consumerFor(socket: Socket): LineConsumer;
}

/**
 * Accepts connections, and reads the lines of each separately. `close` resolves once all that they sent has been
 * consumed.
 */
export class LineServer extends PeerServer {
  constructor(format: LineFormat, listener: ServerListener) {
    super({
      noun: 'client',
      advice: (port) => messages.setFreePort({ port }),
      serve: (socket) => new LineStream(socket, format, listener.consumerFor(socket)),
      showStatus: (text) => listener.showStatus(text),
      warn: (text) => listener.warn(text),
    });
  }
}
