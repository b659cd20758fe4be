import { InputError, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { type LineFormat, type LineParser, lineParser } from './line-format.ts';
import type { TopicWriter } from './topic-writer.ts';
import type { MessageEncoder } from './typed-json.ts';

/** Sends each line as a message, and keeps count, so that a failure can say how far the input got. */
export class LineSender {
  /** How many messages the broker has acknowledged. */
  sent = 0;
  readonly #writer: TopicWriter;
  readonly #parse: LineParser;
  readonly #encode: MessageEncoder | undefined;
  #lineNumber = 0;
  #added = 0;

  constructor(writer: TopicWriter, format: LineFormat, encode?: MessageEncoder) {
    this.#encode = encode;
    this.#writer = writer;
    this.#parse = lineParser(format);
  }

  /** A bad line ends the input, once the lines before it are sent. With `skipped`, it is reported and passed over. */
  async send(lines: readonly Buffer[], skipped?: (fault: Localizable) => void): Promise<void> {
    if (lines.length === 0) return;
    const first = this.#lineNumber + 1;
    let fault: Localizable | undefined;
    try {
      await this.#writer.prepare();
      const now = Date.now();
      for (const line of lines) {
        fault = this.#add(line, now);
        if (fault === undefined) continue;
        if (!skipped) break;
        skipped(fault);
      }
      await this.#writer.flush();
    } catch (error) {
      throw new WeirError(messages.sendInterrupted({ reason: reasonOf(error), line: first }));
    }
    this.sent = this.#added;
    if (fault === undefined || skipped) return;
    throw new InputError(sentences(fault, this.sent === 0 ? messages.nothingSent : messages.earlierLinesSent));
  }

  /** Gives the reason if the line cannot be sent. */
  #add(line: Buffer, now: number): Localizable | undefined {
    try {
      const message = this.#parse(line, ++this.#lineNumber);
      if (!message) return undefined;
      this.#writer.add(this.#encode?.(message) ?? message, now);
      this.#added++;
      return undefined;
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      return error instanceof InputError
        ? error.reason
        : messages.badLine({ line: this.#lineNumber, reason: error.reason });
    }
  }
}
