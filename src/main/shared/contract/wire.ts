import type { Localizable } from '../messages/message.ts';
import type { CallArgument, CallName, EventMessage } from './index.ts';

/** A call's outcome on its way to the page. An error travels as data, so that the page can translate it. */
export type Reply = { result: unknown } | { error: Localizable };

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

/** The preload script puts this on `window.weir`. In a browser the renderer makes one over a WebSocket. */
export interface Bridge {
  call<Name extends CallName>(name: Name, argument: CallArgument<Name>): Promise<Reply>;
  subscribe(listener: (event: EventMessage) => void): () => void;
  /** Where a dropped file is, or nothing if it is not on disk. A browser never tells. */
  pathOf?(file: object): string;
}
