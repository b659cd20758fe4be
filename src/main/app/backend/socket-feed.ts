import type { Sockets } from '../../services/sockets/sockets.ts';
import type { Emit } from './api.ts';
import { paced } from './paced.ts';

const REST_MS = 100;

/** Tells the pages when a built-in socket server starts, stops or changes. */
export function feedSockets(sockets: Sockets, emit: Emit): void {
  const changes = paced(() => {
    emit('sockets.changed', sockets.list());
    return REST_MS;
  });
  sockets.onChange(changes.soon);
}
