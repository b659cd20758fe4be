import { Receiver } from '../../contracts/receiver.ts';
import { UTF8 } from '../../formats/lines/encodings.ts';
import { LineSplitter } from '../../formats/lines/line-splitter.ts';
import { messages } from '../../shared/messages/catalogs/twitter.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { ApiError, objectsIn, parseObject, TwitterApi } from './api.ts';
import { StreamBackOff } from './back-off.ts';
import { syncRules } from './rules.ts';
import type { TwitterSettings } from './settings.ts';

const MAX_LINE_BYTES = 4 * 2 ** 20;
const MAX_QUOTED_LENGTH = 200;
/** A stream that lasted this long resets the back-off, whatever ended it. */
const HEALTHY_AFTER = 60_000;

/** A post has X's own fields, and also `time` and `user`, as the generator's posts do. */
function postOf(data: Record<string, unknown>, includes: unknown): Record<string, unknown> {
  const users = objectsIn(isPlainObject(includes) && includes.users);
  const user = users.find(({ id }) => id === data.author_id)?.username ?? null;
  return { id: data.id, time: Date.parse(String(data.created_at)) || null, user, text: data.text, ...data };
}

export class TwitterReceiver extends Receiver<Record<string, unknown>> {
  private readonly settings: TwitterSettings;
  private readonly tag: string;
  private readonly backOff = new StreamBackOff();

  constructor(settings: TwitterSettings, tag: string) {
    super();
    this.settings = settings;
    this.tag = tag;
  }

  async onStart(): Promise<void> {
    try {
      await this.stream(new TwitterApi(this.settings, this.signal));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.kind === 'refused') this.stop('', error);
      else this.restart(error.reason, undefined, this.backOff.next(error.kind, error.retryAfter));
    }
  }

  private async stream(api: TwitterApi): Promise<never> {
    const { keywords, fields } = this.settings;
    const rules = keywords && (await syncRules(api, keywords, this.tag));
    const chunks = await api.open(`/2/tweets/${rules ? 'search' : 'sample'}/stream`, {
      'tweet.fields': [...new Set(['created_at', 'author_id', ...fields])].join(),
      expansions: 'author_id',
    });
    const { host } = api;
    this.setStatus({ state: 'ok', text: (rules ? messages.readingFiltered : messages.readingSampled)({ host }) });
    const opened = performance.now();
    try {
      const reason = await this.read(api, chunks, rules);
      const message = reason ? messages.streamEndedWithReason({ host, reason }) : messages.streamEnded({ host });
      throw new ApiError(message, 'dropped');
    } finally {
      if (performance.now() - opened > HEALTHY_AFTER) this.backOff.reset();
    }
  }

  /** Stores posts until the stream ends, and gives the last problem that X named in it. */
  private async read(api: TwitterApi, chunks: AsyncIterable<Uint8Array>, rules?: Set<string>): Promise<string> {
    let stored: Promise<void> | undefined;
    let lastProblem = '';
    const rejectLine = (line: string, reason: Localizable): void => {
      stored = this.reject(api.withoutToken(line).slice(0, MAX_QUOTED_LENGTH), reason);
    };
    const line = (text: string): void => {
      // A blank line is a keep-alive.
      if (text.trim() === '') return;
      const message = parseObject(text);
      if (!message) rejectLine(text, messages.lineNotJson({ host: api.host }));
      else if (!isPlainObject(message.data)) lastProblem = api.problemText(message);
      else if (!rules || objectsIn(message.matching_rules).some(({ id }) => rules.has(String(id)))) {
        stored = this.storeOne(postOf(message.data, message.includes));
      }
    };
    const splitter = new LineSplitter(
      { encoding: UTF8, maxLineBytes: MAX_LINE_BYTES },
      { line, tooLong: (start) => rejectLine(start, messages.lineTooLong({ host: api.host, bytes: MAX_LINE_BYTES })) },
    );
    for await (const chunk of chunks) {
      splitter.push(Buffer.from(chunk));
      await stored;
    }
    splitter.end();
    return lastProblem;
  }
}
