import {
  duration,
  list,
  mustBe,
  optional,
  refine,
  SettingError,
  type SettingValues,
  text,
} from '../../shared/pipeline/settings.ts';
import { isLoopback } from '../socket/addresses.ts';

const API = 'https://api.x.com';
/** The limit of the highest plan. X itself refuses what is over a lower one. */
const LONGEST_RULE = 2048;
const LONGEST_SILENCE = 240_000;

/** No message here quotes the address, which may hold a secret. */
function readEndpoint(written: string): string {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw new SettingError('must be an https:// address, with no login and no query.', `Write it like "${API}".`);
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname.replace(/^\[(.*)\]$/, '$1'))) {
    throw new SettingError('would carry the token to another machine unencrypted.', 'Use https://.');
  }
  return url.href.replace(/\/+$/, '');
}

function readToken(written: string): string {
  const token = written.trim().replace(/^Bearer\s+/i, '');
  if (/^[\x21-\x7e]+$/.test(token)) return token;
  throw new SettingError('is not one word of ASCII text.');
}

function readKeywords(keywords: string[]): string[] {
  const long = keywords.find(({ length }) => length > LONGEST_RULE);
  return long ? mustBe(`rules of up to ${LONGEST_RULE} characters`, long, 'Split it.') : [...new Set(keywords)];
}

export const twitterSettings = {
  token: refine(text({ help: "The app's bearer token.", secret: true, example: { env: 'X_BEARER_TOKEN' } }), readToken),
  keywords: optional(
    refine(
      list({
        help: "A post must match one. Each is a rule, and may use X's operators. Without any, the sampled stream.",
        example: ['#kafka', 'spark lang:en'],
      }),
      readKeywords,
    ),
  ),
  fields: list({
    help: 'The fields of a post to ask for, beside its id, text, author and time.',
    default: ['lang', 'entities'],
  }),
  endpoint: refine(text({ help: "The API's address.", default: API }), readEndpoint),
  timeout: refine(
    duration({ help: 'How long a silence counts as a stall. X sends a keep-alive every 20 seconds.', default: '30s' }),
    (timeout) => {
      if (timeout <= LONGEST_SILENCE) return timeout;
      throw new SettingError('must be 4m or less.', 'Write it like "30s".');
    },
  ),
};

export type TwitterSettings = SettingValues<typeof twitterSettings>;
