import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type REPLServer, start } from 'node:repl';
import { PassThrough } from 'node:stream';
import * as library from '../../api/index.ts';
import { defineCommand, type Terminal } from '../command.ts';

const APP_NAME = 'weir-shell';

const WELCOME = `The library is loaded, and sc is a SparkContext. Try:

  const ssc = new StreamingContext(sc, seconds(1)), queue = [['a b a']]
  ssc.queueStream(queue).splitWords().countByValue().print()
  await ssc.start()
  await ssc.stop()

Ctrl-D leaves.
`;

/** Gives a piped script to the REPL a line at a time, since it would not wait for an `await` by itself. */
async function feed(server: REPLServer, input: PassThrough, terminal: Terminal): Promise<void> {
  const exited = once(server, 'exit');
  for await (const lines of terminal.lines()) {
    for (const line of lines) {
      const answered = new Promise<void>((resolve) => {
        server.displayPrompt = () => resolve();
      });
      input.write(`${line}\n`);
      if (await Promise.race([answered, exited])) return;
    }
  }
  input.end();
}

export const shell = defineCommand<{ master: string }>({
  name: 'shell',
  summary: 'A REPL with sc and the library loaded, like spark-shell.',
  shellOnly: true,
  declare(command) {
    command.option('--master <master>', 'local, local[n] or local[*]', 'local[*]');
  },
  async run(_operands, { master }, { terminal, home }) {
    // A context that is given no name takes its script's.
    process.argv[1] = APP_NAME;
    Object.assign(globalThis, library, { sc: new library.SparkContext(master) });
    const piped = terminal.interactive ? undefined : new PassThrough();
    if (!piped) terminal.err(WELCOME);
    const server = start({
      prompt: piped ? '' : 'weir> ',
      input: piped ?? process.stdin,
      output: process.stdout,
      terminal: !piped,
      useGlobal: true,
      ignoreUndefined: true,
      breakEvalOnSigint: !piped,
    });
    const exited = once(server, 'exit');
    if (piped) await feed(server, piped, terminal);
    else {
      mkdirSync(home, { recursive: true });
      server.setupHistory(join(home, 'shell-history.txt'), () => undefined);
    }
    await exited;
    await library.StreamingContext.getActive()?.stop({ graceful: true });
    return 0;
  },
});
