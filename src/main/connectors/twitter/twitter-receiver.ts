import { Receiver } from '../../contracts/receiver.ts';
import { UTF8 } from '../../formats/lines/encodings.ts';
import { LineSplitter } from '../../formats/lines/line-splitter.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { ApiError, objectsIn, parseObject, TwitterApi } from './api.ts';
import { StreamBackOff } from './back-off.ts';
import { syncRules } from './rules.ts';
import type { TwitterSettings } from './settings.ts';

const LONGEST_LINE = 4 * 2 ** 20;
const SHOWN = 200;
/** A stream that lasted this long was a success, whatever ended it. */
const HEALTHY_LIFE = 60_000;

/** X's own fields, and `time` and `user` as in the generator's posts. */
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
      if (error.trouble === 'refused') this.stop('', error);
      else this.restart(error.message, undefined, this.backOff.next(error.trouble, error.wait));
    }
  }

  private async stream(api: TwitterApi): Promise<never> {
    const { keywords, fields } = this.settings;
    const rules = keywords && (await syncRules(api, keywords, this.tag));
    const chunks = await api.open(`/2/tweets/${rules ? 'search' : 'sample'}/stream`, {
      'tweet.fields': [...new Set(['created_at', 'author_id', ...fields])].join(),
      expansions: 'author_id',
    });
    this.setStatus({ state: 'ok', text: `Reading the ${rules ? 'filtered' : 'sampled'} stream of ${api.host}` });
    const opened = performance.now();
    try {
      const farewell = await this.read(api, chunks, rules);
      throw new ApiError(`${api.host} ended the stream${farewell && `: "${farewell}"`}.`, 'dropped');
    } finally {
      if (performance.now() - opened > HEALTHY_LIFE) this.backOff.reset();
    }
  }

  /** Stores posts until the stream ends, and gives the last problem that X named in it. */
  private async read(api: TwitterApi, chunks: AsyncIterable<Uint8Array>, rules?: Set<string>): Promise<string> {
    let room: Promise<void> | undefined;
    let farewell = '';
    const refuse = (line: string, fault: string): void => {
      room = this.reject(api.withoutToken(line).slice(0, SHOWN), `a line from ${api.host} ${fault}`);
    };
    const line = (text: string): void => {
      // A blank line is a keep-alive.
      if (text.trim() === '') return;
      const message = parseObject(text);
      if (!message) refuse(text, 'is not a whole JSON object.');
      else if (!isPlainObject(message.data)) farewell = api.wordsOf(message);
      else if (!rules || objectsIn(message.matching_rules).some(({ id }) => rules.has(String(id)))) {
        room = this.storeOne(postOf(message.data, message.includes));
      }
    };
    const splitter = new LineSplitter(
      { encoding: UTF8, maxLineBytes: LONGEST_LINE },
      { line, tooLong: (start) => refuse(start, `is over ${LONGEST_LINE} bytes.`) },
    );
    for await (const chunk of chunks) {
      splitter.push(Buffer.from(chunk));
      await room;
    }
    splitter.end();
    return farewell;
  }
}
