import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineCommand, type Terminal } from '../cli/command.ts';
import { parsePort } from '../cli/options.ts';
import { InputError } from '../shared/errors.ts';

// Not a message: only a terminal shows this text.
const FILE_HELP = 'the pipeline to show (default: the one last opened)';

// Not a message: only a terminal shows this text.
function pipelinePath(file: string | undefined, { cwd }: Terminal): string | undefined {
  if (file === undefined) return undefined;
  const path = resolve(cwd, file);
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw new InputError(`${file}: there is no such file. Check its path, or leave it out.`);
  if (found.isDirectory()) throw new InputError(`${file} is a folder. Name a pipeline file, NAME.weir.json.`);
  return path;
}

/** A scraper needs a token that outlasts a restart. */
// Not a message: only a terminal shows this text.
function fixedToken(): string | undefined {
  const token = process.env.WEIR_TOKEN;
  if (!token || /^[\w-]{24,}$/.test(token)) return token || undefined;
  throw new InputError(
    'WEIR_TOKEN must be 24 or more random letters, digits, "-" or "_". Unset it to get a new token.',
  );
}

// Not a message: only a terminal shows this text.
export const serve = defineCommand<{ port?: number; run?: boolean }>({
  name: 'serve',
  summary: 'Serves the interface to a browser on this machine, and prints its address.',
  shellOnly: true,
  declare(command) {
    command.argument('[file]', FILE_HELP);
    command.option('--port <number>', 'the port to listen on (default: a free one)', parsePort);
    command.option('--run', 'run the file at once, with no page open');
  },
  async run([given], { port = 0, run }, { terminal, home }) {
    const file = pipelinePath(given, terminal);
    if (run && file === undefined) throw new InputError('--run needs a pipeline: weir serve FILE --run.');
    const token = fixedToken();
    const { serveInterface } = await import('./server/serve.ts');
    const announcement = 'Open this address in a browser. Ctrl-C stops Weir.';
    await serveInterface({ home, file, port, announcement, token, run }, terminal);
    return 0;
  },
});

// Not a message: only a terminal shows this text.
export const open = defineCommand({
  name: 'open',
  summary: 'Opens the desktop app, or serves it to a browser where no window can open.',
  shellOnly: true,
  declare: (command) => command.argument('[file]', FILE_HELP),
  async run([given], _options, { terminal, home }) {
    const file = pipelinePath(given, terminal);
    const { launchDesktop } = await import('./launch/launch-desktop.ts');
    const outcome = await launchDesktop(file, terminal);
    if ('status' in outcome) return outcome.status;
    const { serveInterface } = await import('./server/serve.ts');
    const announcement = `${outcome.obstacle}, so Weir runs in your browser: open this address. Ctrl-C stops it.`;
    await serveInterface({ home, file, port: 0, announcement }, terminal);
    return 0;
  },
});
