import type { Sockets } from '../../services/sockets/sockets.ts';
import type { SocketCalls } from '../../shared/contract/sockets.ts';
import { paced } from '../backend/paced.ts';
import { type Emit, type Handlers, nothing } from './handler.ts';

const REST_MS = 100;

export function socketHandlers(sockets: Sockets, emit: Emit): Handlers<SocketCalls> {
  const changes = paced(() => {
    emit('sockets.changed', sockets.list());
    return REST_MS;
  });
  sockets.onChange(changes.soon);
  return { 'sockets.list': { argument: nothing, run: () => sockets.list() } };
}
