import type { SocketCalls } from '../../shared/contract/sockets.ts';
import { type Handlers, handler, nothing } from './handler.ts';

export const socketHandlers: Handlers<SocketCalls> = {
  'sockets.list': handler(nothing, ['sockets'], (_, { sockets }) => sockets.list()),
};
