// The real shell around commands that show how it treats them.

import { runShell } from '../../src/main/cli/shell/prompt-loop.ts';
import { whenAborted } from '../../src/main/cli/terminal/interrupts.ts';

const command = (name, run) => async () => ({
  name,
  summary: '',
  declare() {},
  run: (_o, _p, { terminal }) => run(terminal),
});

void runShell({
  copy: command('copy', async (terminal) => {
    for await (const lines of terminal.lines()) await terminal.out(`${lines.join('\n')}\n`);
  }),
  flood: command('flood', async (terminal) => {
    while (!terminal.interrupted.aborted) await terminal.out('y\n'.repeat(1000));
  }),
  // Stops gracefully, once its input ends.
  wait: command('wait', async (terminal) => {
    await terminal.out(`waiting as ${process.pid}\n`);
    await whenAborted(terminal.interrupted);
    await terminal.out('stopping\n');
    await Promise.race([whenAborted(terminal.killed), new Promise((done) => process.stdin.on('end', done).resume())]);
    return terminal.killed.aborted ? 9 : 7;
  }),
  stray: command('stray', () => new Promise(() => void Promise.reject(new Error('Nobody caught this.')))),
});
