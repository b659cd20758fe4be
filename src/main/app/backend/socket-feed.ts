import type { Sockets } from '../../services/sockets/sockets.ts';
import type { Emit } from './api.ts';
import { throttle } from './throttle.ts';

const THROTTLE_MS = 100;

/** Tells the pages when a built-in socket server starts, stops or changes. */
export function feedSockets(sockets: Sockets, emit: Emit): void {
  const changes = throttle(() => {
    emit('sockets.changed', sockets.list());
    return THROTTLE_MS;
  });
  sockets.onChange(changes.soon);
}
