import { create } from 'zustand';
import type { CallArgument, CallName, CallResult, EventMessage, Events } from '../../main/shared/contract/index.ts';
import type { Bridge, Reply } from '../../main/shared/contract/wire.ts';
import { SOCKET_PATH, TOKEN_PARAMETER } from '../../main/shared/contract/wire.ts';
import { unpackLongIntegers } from '../../main/shared/json/packing.ts';
import { localize } from '../ui/localize.ts';
import { socketBridge } from './socket-bridge.ts';

declare global {
  interface Window {
    weir?: Bridge;
  }
}

export const useConnection = create<'connecting' | 'connected' | 'lost'>(() => 'connecting');

let bridge: Bridge;

export function isDesktop(): boolean {
  return window.weir !== undefined;
}

/** Must be called before any `call` or `on`. */
export function connect(): void {
  if (window.weir) {
    bridge = window.weir;
    queueMicrotask(() => useConnection.setState('connected'));
    return;
  }
  const address = new URL(SOCKET_PATH, `ws://${location.host}`);
  address.searchParams.set(TOKEN_PARAMETER, new URLSearchParams(location.search).get(TOKEN_PARAMETER) ?? '');
  bridge = socketBridge(address.href, (connected) => useConnection.setState(connected ? 'connected' : 'lost'));
}

/** A call that fails throws an error whose message is in the page's language. */
export async function call<Name extends CallName>(name: Name, argument: CallArgument<Name>): Promise<CallResult<Name>> {
  const reply = unpackLongIntegers<Reply>(await bridge.call(name, argument));
  if ('error' in reply) throw new Error(localize(reply.error));
  return reply.result as CallResult<Name>;
}

/** Returns the function that stops listening. */
export function on<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => void): () => void {
  return bridge.subscribe((event) => {
    if (event.name === name) listener(unpackLongIntegers<EventMessage>(event).data as Events[Name]);
  });
}
