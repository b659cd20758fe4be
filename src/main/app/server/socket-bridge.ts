import type { WebSocket } from 'ws';
import type { SocketMessage, SocketRequest } from '../../shared/contract/wire.ts';
import { packLongIntegers } from '../../shared/json/packing.ts';
import type { Router } from '../backend/router.ts';

/** A page that has stopped reading, as in a frozen tab, is cut off before its events fill the memory. */
const MAX_UNSENT = 64 * 2 ** 20;
const CLOSE_BAD_DATA = 1007;

function parseRequest(frame: string): SocketRequest | undefined {
  try {
    const request = JSON.parse(frame);
    return typeof request.id === 'number' ? request : undefined;
  } catch {
    return undefined;
  }
}

/** Carries one page's calls and events over its WebSocket, for as long as that is open. */
export function connectBridge(socket: WebSocket, router: Pick<Router, 'link'>): void {
  function send(message: SocketMessage): void {
    if (socket.bufferedAmount > MAX_UNSENT) socket.terminate();
    else if (socket.readyState === socket.OPEN) socket.send(JSON.stringify(message));
  }

  const link = router.link((event) => send({ event: packLongIntegers(event) }));
  socket.on('message', async (frame) => {
    const request = parseRequest(String(frame));
    // Not a message: the reason in a WebSocket's closing frame.
    if (!request) return socket.close(CLOSE_BAD_DATA, 'A frame must be a JSON request with an id.');
    send({ id: request.id, ...packLongIntegers(await link.call(request.name, request.argument)) });
  });
  socket.on('error', () => socket.terminate());
  socket.on('close', () => link.close());
}
