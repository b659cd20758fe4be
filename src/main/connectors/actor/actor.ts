import type { Socket } from 'node:net';
import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { parseJson } from '../../formats/json/parse-json.ts';
import { forEachLine } from '../../formats/lines/line-ends.ts';
import { cloneValue } from '../../formats/values/clone.ts';
import { toJson } from '../../formats/values/json.ts';
import { messageOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/actor.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { choice, code, duration, integer, optional, type SettingValues } from '../../shared/pipeline/settings.ts';
import { peerOf } from '../socket/addresses.ts';
import { LineServer } from '../socket/line-server.ts';
import { type LineConsumer, warnOnce } from '../socket/line-stream.ts';
import { hostSetting, lineSettings } from '../socket/settings.ts';
import type { ActorRequest, Outcome } from './actor-ref.ts';
import { type Behaviour, Mailbox, POLICIES, type Sender } from './mailbox.ts';

/** A client that leaves this much of its replies unread gets no more of them. */
const MAX_UNREAD_BYTES = 16 * 1024 * 1024;

const settings = {
  receive: code<Behaviour['receive']>({
    help: 'Handles one message. Its context has store, storeOne, state, sender, reply and tell.',
    example: '(message, context) => context.store(message)',
    async: true,
  }),
  port: optional(
    integer({
      help: 'Takes each line sent to this TCP port as a message. 0 takes a free port.',
      example: 9999,
      max: 65535,
    }),
  ),
  // Not a message: it is the help of a setting.
  host: hostSetting('The address to listen on: 0.0.0.0 admits other machines.'),
  format: choice(['text', 'json'], { help: 'Whether a line is a message as it is, or JSON for one.', default: 'text' }),
  supervision: choice(POLICIES, {
    help: 'What follows when receive throws: a restart with empty state, going on with the state as it is, or a stop.',
    default: 'restart',
  }),
  maxRestarts: integer({ help: 'The actor stops when it needs more restarts than this within a while.', default: 10 }),
  within: duration({ help: 'That while.', default: '10s' }),
  ...lineSettings,
};

class ActorReceiver extends Receiver {
  private readonly settings: SettingValues<typeof settings>;
  private readonly context: ConnectorContext;
  private readonly mailbox: Mailbox;
  private readonly warn: (text: Localizable) => void;
  private server: LineServer | undefined;
  private listening: Promise<void> | undefined;
  private script: Promise<void> | undefined;

  constructor(values: SettingValues<typeof settings>, context: ConnectorContext) {
    super();
    this.settings = values;
    this.context = context;
    this.mailbox = new Mailbox({ ...values }, this);
    this.warn = warnOnce(context);
  }

  async onStart(): Promise<void> {
    const { host, port } = this.settings;
    if (port === undefined) this.setStatus({ state: 'ok', text: messages.takingFromScript });
    else {
      this.server = new LineServer(this.settings, {
        consumerFor: (socket) => this.consumerFor(socket),
        showStatus: (text) => this.setStatus({ state: 'ok', text }),
        warn: this.warn,
      });
      this.listening = this.server.listen({ host, port });
      await this.listening;
    }
    this.script = this.serveScript();
    await this.script;
    if (port === undefined) this.setStatus({ state: 'waiting', text: messages.unreachable });
  }

  override async onStop(): Promise<void> {
    await this.listening?.catch(() => undefined);
    if (this.script) await this.callScript({ closing: true });
    await Promise.all([this.server?.close(), this.script]);
    this.script = undefined;
    await this.mailbox.emptied();
  }

  /** Resolves to undefined when there are no more messages, and also when no script runs this pipeline. */
  private callScript(request: { outcomes: Outcome[] } | { closing: true }): Promise<unknown[] | undefined> {
    const { node, callHost } = this.context;
    const answer = callHost({ kind: 'actor', node, ...request } satisfies ActorRequest);
    return (answer as Promise<unknown[] | undefined>).catch(() => undefined);
  }

  private async serveScript(): Promise<void> {
    for (let batch = await this.callScript({ outcomes: [] }); batch; ) {
      const outcomes = await Promise.all(
        batch.map(async (message) => {
          const replies: unknown[] = [];
          const reply = (value: unknown): void => void replies.push(cloneValue(value));
          const outcome = await this.mailbox.post(message, { sender: 'script', reply });
          return { ...outcome, reply: replies[0] };
        }),
      );
      await this.flush();
      batch = await this.callScript({ outcomes });
    }
  }

  private consumerFor(socket: Socket): LineConsumer {
    const { format } = this.settings;
    const from: Sender = {
      sender: peerOf(socket),
      reply(value) {
        const line = typeof value === 'string' && format === 'text' ? value : toJson(value);
        if (socket.writable && socket.writableLength < MAX_UNREAD_BYTES) socket.write(`${line}\n`);
      },
    };
    return {
      lines: async (bytes) => {
        const handled: Promise<unknown>[] = [];
        forEachLine(bytes.toString(), (line) => handled.push(this.deliver(line, from)));
        await Promise.all(handled);
      },
      reject: async (record, reason) => void (await Promise.all([this.reject(record, reason), this.mailbox.emptied()])),
      warn: this.warn,
    };
  }

  private async deliver(line: string, from: Sender): Promise<unknown> {
    if (this.settings.format === 'text') return this.mailbox.post(line, from);
    if (line.trim() === '') return undefined;
    try {
      return this.mailbox.post(parseJson(line), from);
    } catch (error) {
      return this.reject(line, messages.lineNotJson({ sender: from.sender, reason: messageOf(error) }));
    }
  }
}

export const actor = defineReceiver({
  type: 'actor',
  summary: 'Handles messages one at a time, and stores the records that it makes of them.',
  details:
    "The counterpart of Spark's `actorStream`. Messages come over TCP, one a line, or from a script. A message on which `receive` throws is set aside, and the mailbox outlives a restart.",
  settings,
  example: { receive: settings.receive.info.example, port: 9999 },
  defaultOnError: 'skip',
  reliability: 'unreliable',
  ownStatus: true,
  create: (values, context) => new ActorReceiver(values, context),
});
