import type { MessagePort } from 'node:worker_threads';
import { utilityProcess } from 'electron';

/**
 * Runs `entry` in a utility process, and carries its messages over `port` until that is closed or the process ends.
 * Only the main thread can start one. `fork` is no alternative, since the installed app refuses to act as Node.
 */
export function runUtility(entry: string, port: MessagePort): Promise<void> {
  // Not a message: the name of the process in the system's tools.
  const child = utilityProcess.fork(entry, [], { stdio: 'ignore', serviceName: 'Weir query' });
  child.on('message', (message) => port.postMessage(message));
  // Until the process has spawned, messages and the close event wait in the port.
  child.once('spawn', () => port.on('message', (message) => child.postMessage(message)));
  const spawned = new Promise<void>((resolve) => child.once('spawn', resolve));
  port.once('close', () => void spawned.then(() => child.kill()));
  return new Promise((resolve) => child.once('exit', () => resolve(port.close())));
}
