import { once } from 'node:events';
import type { Socket } from 'node:net';
import { Option } from 'commander';
import { within } from '../../base/timeout.ts';
import { connectTo, formatAddress } from '../../connectors/socket/addresses.ts';
import { wholeLines } from '../../services/sockets/whole-lines.ts';
import { InputError, messageOf, WeirError } from '../../shared/errors.ts';
import { type CommandContext, defineCommand, type Terminal } from '../command.ts';
import { whenAborted } from '../terminal/interrupts.ts';
import { counted } from '../wording.ts';
import { readPort, rethrowCapitalized, startServer } from './serving.ts';

/** Once the server has finished sending, nc exits if its own input stays silent this long. */
const INPUT_PAUSE = 500;
const USAGE = 'Use "nc -lk PORT" to listen, or "nc HOST PORT" to connect.';

interface NcOptions {
  l?: boolean;
  L?: boolean;
  k?: boolean;
  p?: string;
  N?: boolean;
  u?: boolean;
}

/** The input as bytes. A pipe or a file is passed on unchanged, and typed lines each get an LF. */
async function* input(terminal: Terminal): AsyncGenerator<Uint8Array> {
  if (terminal.bytes) yield* terminal.bytes();
  else for await (const lines of terminal.lines()) yield Buffer.from(`${lines.join('\n')}\n`);
}

async function listen(host: string | undefined, port: number, context: CommandContext): Promise<void> {
  const { terminal } = context;
  const advice = (free: number): string => `use "nc -lk ${free}" and the same port in the pipeline`;
  const server = await startServer(context, { command: 'nc', host, port, advice }, (bytes) => terminal.out(bytes));
  try {
    const how = terminal.interactive ? '\nTyped lines go to every client. Ctrl-C stops it.' : '';
    terminal.err(`Listening on ${server.address}.${how}\n`);
    terminal.listening?.();
    for await (const bytes of wholeLines(input(terminal))) {
      const first = server.info.waiting === 0;
      server.send(bytes);
      if (first && server.info.waiting > 0) terminal.err('Nobody is connected, so lines wait for the next client.\n');
      await server.ready(terminal.interrupted);
    }
    if (!terminal.interrupted.aborted) terminal.err('The input has ended. Still listening, until Ctrl-C.\n');
    await whenAborted(terminal.interrupted);
    const { waiting } = server.info;
    if (waiting > 0) terminal.err(`${counted(waiting, 'line')} never reached a client.\n`);
  } finally {
    await server.close();
  }
}

/**
 * Sends the input, and then closes this side of the connection. If the input was empty from the start, as a background
 * job's is, the connection stays fully open.
 */
async function upload(socket: Socket, terminal: Terminal, alwaysEnd: boolean): Promise<void> {
  for await (const bytes of input(terminal)) {
    if (!socket.writable) return;
    if (!socket.write(bytes)) await once(socket, 'drain');
  }
  if (alwaysEnd || terminal.interactive || socket.bytesWritten > 0) socket.end();
}

async function connect(host: string, port: number, options: NcOptions, terminal: Terminal): Promise<void> {
  const { interrupted } = terminal;
  const address = formatAddress(host, port);
  const socket = await connectTo(host, port, interrupted).catch((error) =>
    interrupted.aborted ? undefined : rethrowCapitalized(error),
  );
  if (!socket) return;
  if (terminal.interactive) terminal.err(`Connected to ${address}. Ctrl-D ends the input, and Ctrl-C leaves.\n`);
  terminal.listening?.();
  socket.on('error', () => undefined);
  void whenAborted(interrupted).then(() => socket.destroy());
  const uploaded = upload(socket, terminal, options.N ?? false).catch((error) => void socket.destroy(error));
  try {
    for await (const bytes of socket.iterator({ destroyOnReturn: false })) await terminal.out(bytes);
    // A server that has finished sending may still be reading, so the rest of a piped file is sent first.
    for (let sent = -1; terminal.bytes && (socket.bytesWritten > sent || socket.writableNeedDrain); ) {
      sent = socket.bytesWritten;
      if (await within(INPUT_PAUSE, uploaded, interrupted)) break;
    }
    if (socket.errored) throw socket.errored;
    await new Promise((resolve) => socket.end(() => resolve(undefined)));
    if (terminal.interactive) terminal.err(`${address} closed the connection.\n`);
  } catch (error) {
    if (!interrupted.aborted) throw new WeirError(`The connection to ${address} broke: ${messageOf(error)}.`);
  } finally {
    socket.destroy();
  }
}

export const nc = defineCommand<NcOptions>({
  name: 'nc',
  summary: 'Sends lines over TCP and shows what comes back: "nc -lk PORT" listens, "nc HOST PORT" connects.',
  declare(command) {
    command
      .usage('-lk [HOST] PORT | HOST PORT')
      .argument('[host]', 'the server, or the address to listen on (default: 127.0.0.1)')
      .argument('[port]', 'the port; to a listener, 0 means any free one')
      .option('-l', 'listen for any number of clients')
      .option('-k', 'keep listening when a client leaves, as -l always does here')
      .option('-p <port>', 'the port to listen on')
      .option('-N', 'finish sending when the input ends, even if it was empty');
    // Other netcats' spellings, which tutorials use.
    for (const flag of ['-L', '-v', '-n', '-u']) command.addOption(new Option(flag).hideHelp());
  },
  async run(operands, options, context) {
    if (options.u) throw new InputError('This nc speaks only TCP, as the socket source does. Leave out -u.');
    if (options.l || options.L) {
      const words = options.p === undefined ? operands : [...operands, options.p];
      if (words.length < 1 || words.length > 2) throw new InputError(`Give one port to listen on. ${USAGE}`);
      await listen(words.at(-2), readPort(words.at(-1)!, 0), context);
    } else {
      if (options.k || options.p !== undefined) throw new InputError(`-k and -p go with -l. ${USAGE}`);
      if (operands.length < 2) throw new InputError(`Give a host and a port. ${USAGE}`);
      await connect(operands[0]!, readPort(operands[1]!, 1), options, context.terminal);
    }
    return 0;
  },
  complete: async () => ['9999', 'localhost'],
});
