import { BackOff } from '../../base/back-off.ts';
import { systemClock } from '../../base/clock.ts';
import { LOOPBACK } from '../../connectors/socket/addresses.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { capitalized } from '../../shared/text/sentences.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { counted } from '../wording.ts';
import { readPort } from './serving.ts';

/** The default batch size of Flume's own Avro sink. */
const BATCH_SIZE = 100;

function readHeader(written: string): [string, string] {
  const at = written.indexOf('=');
  if (at < 1) throw new InputError(`--header takes NAME=VALUE, not "${written}".`);
  return [written.slice(0, at), written.slice(at + 1)];
}

/** Retries until the attempt succeeds or Ctrl-C is pressed, as an agent would. Returns whether it succeeded. */
async function retryUntilInterrupted(attempt: () => Promise<void>, terminal: Terminal): Promise<boolean> {
  const { interrupted } = terminal;
  const backOff = new BackOff();
  for (let lastReason = ''; !interrupted.aborted; await systemClock.sleep(backOff.next(), interrupted)) {
    try {
      await attempt();
      return true;
    } catch (error) {
      const reason = englishOf(capitalized(messageOf(error)));
      if (reason !== lastReason && !interrupted.aborted) terminal.err(`${reason} Trying again until Ctrl-C.\n`);
      lastReason = reason;
    }
  }
  return false;
}

export const flumeSend = defineCommand<{ host: string; header?: string[]; deflate?: boolean }>({
  name: 'flume-send',
  summary: "Pushes each typed or piped line as a Flume event, as an agent's Avro sink would.",
  declare(command) {
    command
      .argument('<port>', 'the port of a flume node, or of an Avro source')
      .option('--host <name>', 'where it listens', LOOPBACK)
      .option('--header <name=value>', 'a header for every event; may be repeated', (each, all: string[] = []) => [
        ...all,
        each,
      ])
      .option('--deflate', 'compress the connection');
  },
  async run([port], { host, header = [], deflate = false }, { terminal }) {
    const headers = Object.fromEntries(header.map(readHeader));
    const { EventSender } = await import('../../connectors/flume/event-sender.ts');
    const sender = new EventSender({ host, port: readPort(port!, 1) }, deflate, terminal.interrupted);
    let [sent, unsent] = [0, 0];
    if (terminal.interactive) terminal.err('Each line becomes an event. Ctrl-C stops it.\n');
    try {
      for await (const lines of terminal.lines('> ')) {
        for (let at = 0; at < lines.length; at += BATCH_SIZE) {
          const events = lines.slice(at, at + BATCH_SIZE).map((body) => ({ headers, body }));
          if (await retryUntilInterrupted(() => sender.send(events), terminal)) sent += events.length;
          else unsent += events.length;
        }
      }
    } finally {
      await sender.close();
    }
    terminal.err(`Sent ${counted(sent, 'event')}${unsent > 0 ? `, and ${unsent} more had no answer` : ''}.\n`);
    return unsent > 0 ? 1 : 0;
  },
});
