import type { CallName, EventMessage } from './index.ts';

/** A call's outcome on its way to the page. An error is a message fit to show. */
export type Reply = { result: unknown } | { error: string };

/** The two Electron channels between the preload script and the main process. */
export const CALL_CHANNEL = 'weir:call';
export const EVENT_CHANNEL = 'weir:event';

/**
 * A browser opens the page at `/?token=TOKEN`, and a WebSocket at `/bridge?token=TOKEN` on the same host. Each frame
 * is one message as JSON. Closing the socket ends the commands that its consoles were running.
 */
export const SOCKET_PATH = '/bridge';
export const TOKEN_PARAMETER = 'token';

export interface SocketRequest {
  id: number;
  name: CallName;
  argument: unknown;
}

export type SocketMessage = ({ id: number } & Reply) | { event: EventMessage };
