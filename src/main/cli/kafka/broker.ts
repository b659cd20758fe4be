import { messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { defineCommand } from '../command.ts';
import { parsePort } from '../options.ts';
import { whenAborted } from '../terminal/interrupts.ts';

export const broker = defineCommand<{ port?: number; registryPort?: number }>({
  name: 'broker',
  summary: 'Runs the embedded Kafka broker and its schema registry alone, until Ctrl-C.',
  declare(command) {
    command
      .option('--port <number>', 'the port to listen on (default: 9092, or the next free one)', parsePort)
      .option(
        '--registry-port <number>',
        "the schema registry's port (default: 8081, or the next free one)",
        parsePort,
      );
  },
  async run(_operands, { port, registryPort }, { terminal, services }) {
    const embedded = (await services('broker')).broker;
    const status = await embedded.ensure({ port, registryPort });
    if (status.note) terminal.err(`${englishOf(status.note)}\n`);
    terminal.err(
      status.owned
        ? 'The broker is listening. Ctrl-C stops it.\n'
        : 'Another Weir process hosts the broker of this data folder. This one takes over when that one exits.\n',
    );
    await terminal.out(`${status.address}\n`);
    terminal.listening?.();
    try {
      const registry = await embedded.registry({ port: registryPort });
      if (registry.note) terminal.err(`${englishOf(registry.note)}\n`);
      terminal.err(`The schema registry is at ${registry.address}.\n`);
    } catch (error) {
      // An older host has no registry. This process serves one when it takes over.
      terminal.err(`${messageOf(error)}\n`);
    }

    let last = status;
    const stopListening = embedded.onChange((next) => {
      if (next.owned && !last.owned) terminal.err(`Took over the broker on ${next.address}.\n`);
      last = next;
    });
    await whenAborted(terminal.interrupted);
    stopListening();
    return 0;
  },
});
