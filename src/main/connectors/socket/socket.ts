import type { ConnectorContext } from '../../contracts/connector.ts';
import { Receiver } from '../../contracts/receiver.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import type { SplitOutput } from '../../contracts/source.ts';
import { UTF8 } from '../../formats/lines/encodings.ts';
import { forEachLine } from '../../formats/lines/line-ends.ts';
import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { flag, integer, type SettingValues } from '../../shared/pipeline/settings.ts';
import { connectTo, formatAddress } from './addresses.ts';
import { LineServer } from './line-server.ts';
import { type LineConsumer, LineStream, warnOnce } from './line-stream.ts';
import { hostSetting, lineSettings } from './settings.ts';

export const settings = {
  // Not a message: it is the help of a setting.
  host: hostSetting('The server to connect to. With listen, the address to listen on: 0.0.0.0 admits other machines.'),
  port: integer({ help: 'The TCP port. With listen, 0 takes any free one.', example: 9999, max: 65535 }),
  listen: flag({ help: 'Accepts any number of connections, instead of making one.', default: false }),
  ...lineSettings,
};

class SocketReceiver extends Receiver<string> {
  private readonly settings: SettingValues<typeof settings>;
  private readonly consumer: LineConsumer;
  private server: LineServer | undefined;
  private stream: LineStream | undefined;
  private tried = false;

  constructor(values: SettingValues<typeof settings>, context: ConnectorContext) {
    super();
    this.settings = values;
    this.consumer = {
      lines: (bytes, count) => this.storeEncoded(bytes, count),
      reject: (record, reason) => this.reject(record, reason),
      warn: warnOnce(context),
    };
  }

  async onStart(): Promise<void> {
    if (!this.isStopped()) await (this.settings.listen ? this.listen() : this.connect());
  }

  override async onStop(): Promise<void> {
    await this.server?.close();
    await this.stream?.finish();
  }

  private listen(): Promise<void> {
    this.showFirstAttempt(messages.openingPort({ port: this.settings.port }));
    this.server = new LineServer(this.settings, {
      consumerFor: () => this.consumer,
      showStatus: (text) => this.setStatus({ state: 'ok', text }),
      warn: this.consumer.warn,
    });
    return this.server.listen(this.settings);
  }

  private async connect(): Promise<void> {
    const { host, port } = this.settings;
    const address = formatAddress(host, port);
    this.showFirstAttempt(messages.connecting({ address }));
    try {
      this.stream = new LineStream(await connectTo(host, port, this.signal), this.settings, this.consumer);
    } catch (error) {
      this.restart(reasonOf(error));
      return;
    }
    this.setStatus({ state: 'ok', text: messages.connected({ address }) });
    const failure = await this.stream.ended;
    this.restart(
      failure ? messages.connectionBroke({ address, reason: failure }) : messages.connectionClosed({ address }),
    );
  }

  /** Only the first attempt sets a status. During later ones, the reason for the last failure stays in view. */
  private showFirstAttempt(text: Localizable): void {
    if (!this.tried) this.setStatus({ state: 'waiting', text });
    this.tried = true;
  }
}

export function readLines(bytes: Buffer, { emit, lines }: SplitOutput): void {
  if (lines?.(bytes) === undefined) forEachLine(UTF8.decode(bytes), emit);
}

export const socket = defineReceiver({
  type: 'socket',
  summary: 'Reads lines of text from a TCP connection.',
  details:
    "Spark's `socketTextStream`. It may start before its server, and reconnects whenever the connection ends. Lines end in LF, CRLF or CR. A line that is too long, or is cut off by a broken connection, is set aside.",
  settings,
  defaultOnError: 'skip',
  reliability: 'unreliable',
  ownStatus: true,
  check: ({ port, listen }) =>
    port === 0 && !listen ? [{ setting: 'port', message: messages.portZero, suggestion: messages.giveServerPort }] : [],
  create: (values, context) => new SocketReceiver(values, context),
  decoder: () => (bytes, _format, output) => readLines(bytes, output),
});
