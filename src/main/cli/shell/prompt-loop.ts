import { dataFolder } from '../../base/installation.ts';
import { serviceContainer } from '../../services/container.ts';
import type { CommandList } from '../command.ts';
import { describeFailure, runWords } from '../program.ts';
import { Interrupts, whenAborted } from '../terminal/interrupts.ts';
import { processTerminal } from '../terminal/process-terminal.ts';
import { onOrphaned, onStopRequest } from '../terminal/signals.ts';

/** How long a command has to clean up after the second Ctrl-C. */
const KILL_GRACE_MS = 3000;
const STATUS_INTERRUPTED = 130;

/** Runs this process's command line, and exits with its status. */
export async function runShell(commands: CommandList): Promise<void> {
  const keys = new Interrupts();
  const terminal = processTerminal(process, keys);
  onStopRequest(() => keys.press());
  // The launcher exits first only when it gets SIGKILL, which was meant for this process too.
  onOrphaned(() => process.kill(process.pid, 'SIGKILL'));
  void whenAborted(keys.killed).then(() => setTimeout(() => process.exit(STATUS_INTERRUPTED), KILL_GRACE_MS));
  process.on('uncaughtException', (error) => {
    terminal.err(describeFailure(error));
    process.exit(1);
  });
  // A command that only waits for Ctrl-C must not end because the event loop is empty.
  setInterval(() => {}, 2 ** 30);

  const container = serviceContainer(dataFolder());
  const status = await runWords(
    { commands, services: container.load, place: 'shell' },
    process.argv.slice(2),
    terminal,
  );
  await container.close();
  const complete = await terminal.flush();
  process.exit(status || (complete ? 0 : 1));
}
