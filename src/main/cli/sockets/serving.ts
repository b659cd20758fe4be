import { LOOPBACK } from '../../connectors/socket/addresses.ts';
import type { SocketServer } from '../../services/sockets/socket-server.ts';
import type { ServerOptions } from '../../services/sockets/sockets.ts';
import { InputError, messageOf, WeirError } from '../../shared/errors.ts';
import { capitalized } from '../../shared/text/sentences.ts';
import type { CommandContext } from '../command.ts';
import { counted } from '../wording.ts';

export function readPort(text: string, least: 0 | 1): number {
  if (/^\d{1,5}$/.test(text) && Number(text) >= least && Number(text) <= 65535) return Number(text);
  throw new InputError(`"${text}" is not a port. Use a number from ${least} to 65535, such as 9999.`);
}

/** A connector's message starts with a small letter, to follow its node's name. A command's message needs a capital. */
export function rethrowCapitalized(error: unknown): never {
  throw new WeirError(capitalized(messageOf(error)));
}

/** Starts a built-in server that reports to the terminal when a client connects or leaves. */
export async function startServer(
  { terminal, services }: CommandContext,
  options: Omit<ServerOptions, 'host'> & { host: string | undefined },
  received?: (bytes: Buffer) => Promise<void>,
): Promise<SocketServer> {
  // "localhost" may resolve only to ::1, which a client that connects to 127.0.0.1 would not reach.
  const host = options.host === undefined || options.host === 'localhost' ? LOOPBACK : options.host;
  const listener = {
    joined: (peer: string, clients: number) => terminal.err(`${peer} connected (${counted(clients, 'client')}).\n`),
    left: (peer: string, clients: number) => terminal.err(`${peer} left (${counted(clients, 'client')}).\n`),
    received,
  };
  const { sockets } = await services('sockets');
  return sockets.serve({ ...options, host }, listener).catch(rethrowCapitalized);
}
