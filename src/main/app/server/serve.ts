import type { Terminal } from '../../cli/command.ts';
import { whenAborted } from '../../cli/terminal/interrupts.ts';
import type { BackendOptions } from '../backend/api.ts';
import { startBackend } from '../backend/router.ts';
import { pageFolder } from '../page-files.ts';
import { listenOnLoopback } from './loopback-server.ts';
import { runUnattended } from './unattended-run.ts';

/** Serves the interface until Ctrl-C. `announcement` goes before the address. */
export async function serveInterface(
  options: BackendOptions & { port: number; announcement: string; token?: string; run?: boolean },
  terminal: Terminal,
): Promise<void> {
  const folder = pageFolder();
  const router = startBackend({ home: options.home, file: options.file });
  void whenAborted(terminal.killed).then(router.stopRunsNow);
  try {
    const server = await listenOnLoopback(options.port, folder, router, options.token);
    if (options.run) {
      const name = await runUnattended(router, options.file!, terminal).catch(async (error) => {
        await server.close();
        throw error;
      });
      // Not a message: only a terminal shows this text.
      terminal.err(`Running "${name}".\n`);
    }
    terminal.err(`${options.announcement}\n`);
    await terminal.out(`${server.url}\n`);
    const crash = await Promise.race([whenAborted(terminal.interrupted), router.crashed]);
    await server.close();
    if (crash) throw crash;
  } finally {
    await router.close();
  }
}
