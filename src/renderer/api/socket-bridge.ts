import type { EventMessage } from '../../main/shared/contract/index.ts';
import type { Bridge, Reply, SocketMessage, SocketRequest } from '../../main/shared/contract/wire.ts';
import { messages } from './messages.ts';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;

/** A bridge over a WebSocket that reconnects by itself. No call is sent twice: one that was under way fails. */
export function socketBridge(address: string, connectionChanged: (connected: boolean) => void): Bridge {
  const listeners = new Set<(event: EventMessage) => void>();
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;
  let retryMs = FIRST_RETRY_MS;
  let socket = connect();

  function connect(): WebSocket {
    const next = new WebSocket(address);
    next.onopen = () => {
      retryMs = FIRST_RETRY_MS;
      connectionChanged(true);
    };
    next.onmessage = ({ data }) => {
      const message: SocketMessage = JSON.parse(data);
      if ('event' in message) for (const listener of listeners) listener(message.event);
      else waiting.get(message.id)?.(message);
    };
    next.onclose = () => {
      connectionChanged(false);
      for (const settle of waiting.values()) settle({ error: messages.notConnected });
      setTimeout(() => (socket = connect()), retryMs);
      retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    };
    return next;
  }

  return {
    call: (name, argument) =>
      new Promise((resolve) => {
        if (socket.readyState !== WebSocket.OPEN) return resolve({ error: messages.notConnected });
        const id = ++lastId;
        waiting.set(id, (reply) => {
          waiting.delete(id);
          resolve(reply);
        });
        socket.send(JSON.stringify({ id, name, argument } satisfies SocketRequest));
      }),
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
