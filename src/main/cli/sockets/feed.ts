import { randomInt } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { seededRandom } from '../../base/random.ts';
import { encodingNamed } from '../../formats/lines/encodings.ts';
import { decodeFile } from '../../formats/lines/guess-encoding.ts';
import { forEachLine } from '../../formats/lines/line-ends.ts';
import { codeOf, InputError, messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { formatDuration, parseDuration } from '../../shared/text/duration.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { whenAborted } from '../terminal/interrupts.ts';
import { counted } from '../wording.ts';
import { readPort, startServer } from './serving.ts';

const MAX_FILE_MIB = 64;
const MAX_INTERVAL = 86_400_000;

function checkEncoding(encoding: string): string {
  try {
    return encoding === 'auto' ? encoding : encodingNamed(encoding).name;
  } catch (error) {
    throw new InputError(`--encoding ${messageOf(error)} Common ones are utf-8, gb18030 and windows-1252.`);
  }
}

/** The decoder's messages name a node's `encoding` setting, which is a flag in this command. */
function asFlag(message: string): string {
  return message.replace('"encoding"', '--encoding');
}

/** The lines that are not blank. */
async function linesOf(file: string, encoding: string, terminal: Terminal): Promise<string[]> {
  const path = resolve(terminal.cwd, file);
  const lines: string[] = [];
  try {
    const found = await stat(path);
    if (found.isDirectory()) throw new Error('it is a folder. Name a text file.');
    if (found.size > MAX_FILE_MIB * 2 ** 20) {
      throw new Error(`it is over ${MAX_FILE_MIB} MiB. Feed a part of it, or pipe all of it into "nc -lk PORT".`);
    }
    const { text, note } = decodeFile(await readFile(path), encoding);
    if (note) terminal.err(`${file}: ${asFlag(englishOf(note))}\n`);
    forEachLine(text, (line) => line.trim() !== '' && lines.push(line));
  } catch (error) {
    throw new InputError(
      `${file}: ${codeOf(error) === 'ENOENT' ? `there is no such file: ${path}.` : asFlag(messageOf(error))}`,
    );
  }
  if (lines.length === 0) throw new InputError(`${file}: it holds no text. Write a few lines into it.`);
  return lines;
}

export const feed = defineCommand<{ host?: string; seed?: string; encoding: string }>({
  name: 'feed',
  summary: 'Listens on a port, and sends each client a random line of a file at a steady pace.',
  declare(command) {
    command
      .argument('<file>', 'a text file')
      .argument('<port>', 'the port to listen on; 0 means any free one')
      .argument('<ms>', 'the milliseconds between lines')
      .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
      .option('--seed <number>', 'choose the same lines every time')
      .option('--encoding <name>', "the file's encoding; lines are sent as UTF-8", 'auto');
  },
  async run([file, portText, intervalText], { host, seed, encoding }, context) {
    const { terminal } = context;
    const port = readPort(portText!, 0);
    const interval = parseDuration(intervalText);
    if (!interval || interval > MAX_INTERVAL) {
      throw new InputError(
        `"${intervalText}" is not a pace. Give milliseconds from 1 to ${MAX_INTERVAL}, such as 1000.`,
      );
    }
    if (seed !== undefined && !/^\d{1,15}$/.test(seed))
      throw new InputError(`--seed takes a whole number, not "${seed}".`);
    const lines = await linesOf(file!, checkEncoding(encoding), terminal);
    const { random } = seededRandom(seed === undefined ? randomInt(2 ** 32) : Number(seed));

    const advice = (free: number): string => `use port ${free} here and in the pipeline`;
    const server = await startServer(context, { command: 'feed', host, port, advice });
    terminal.err(
      `Listening on ${server.address}. Ctrl-C stops it.\nEach client gets one of ${counted(lines.length, 'line')} every ${formatDuration(interval)}.\n`,
    );
    terminal.listening?.();
    const timer = setInterval(() => server.sendEach(() => random.pick(lines)), interval);
    await whenAborted(terminal.interrupted);
    clearInterval(timer);
    await server.close();
    return 0;
  },
});
