import { messages } from '../../shared/messages/catalogs/twitter.ts';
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
/** The limit on X's highest plan. On a lower plan, X itself refuses a rule that is too long. */
const MAX_RULE_LENGTH = 2048;
const MAX_TIMEOUT = 240_000;

/** No message here quotes the address, which may hold a secret. */
function readEndpoint(written: string): string {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw new SettingError(messages.endpointInvalid, messages.writeEndpoint({ example: API }));
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname.replace(/^\[(.*)\]$/, '$1'))) {
    throw new SettingError(messages.endpointUnencrypted, messages.switchToHttps);
  }
  return url.href.replace(/\/+$/, '');
}

function readToken(written: string): string {
  const token = written.trim().replace(/^Bearer\s+/i, '');
  if (/^[\x21-\x7e]+$/.test(token)) return token;
  throw new SettingError(messages.tokenInvalid);
}

function readKeywords(keywords: string[]): string[] {
  const long = keywords.find(({ length }) => length > MAX_RULE_LENGTH);
  return long
    ? mustBe(messages.shortRules({ length: MAX_RULE_LENGTH }), long, messages.splitRule)
    : [...new Set(keywords)];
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
      if (timeout <= MAX_TIMEOUT) return timeout;
      throw new SettingError(messages.timeoutTooLong, messages.writeTimeout);
    },
  ),
};

export type TwitterSettings = SettingValues<typeof twitterSettings>;
