import type { ConnectorContext } from '../../contracts/connector.ts';
import { messages } from '../../shared/messages/catalogs/twitter.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isPlainObject, quote } from '../../shared/pipeline/settings.ts';
import { ApiError, objectsIn, type TwitterApi } from './api.ts';

const PATH = '/2/tweets/search/stream/rules';
const PAGE = '1000';
const MAX_PAGES = 300;

type Rule = Record<string, unknown>;

/** All users of an X app share one set of rules. A node recognises its own rules by this tag. */
export function tagOf({ pipeline, node }: Pick<ConnectorContext, 'pipeline' | 'node'>): string {
  return `weir:${pipeline}:${node}`;
}

async function listRules(api: TwitterApi): Promise<Rule[]> {
  const rules: Rule[] = [];
  let query: Record<string, string> = { max_results: PAGE };
  for (let page = 0; page < MAX_PAGES; page++) {
    const { data, meta } = await api.json(PATH, query);
    rules.push(...objectsIn(data));
    if (!isPlainObject(meta) || typeof meta.next_token !== 'string') return rules;
    query = { ...query, pagination_token: meta.next_token };
  }
  throw new ApiError(messages.endlessRules({ host: api.host }), 'http');
}

/**
 * Adds a rule for each of `values`, and returns those rules, including any that existed already. X reports a refused
 * rule inside a response with status 200.
 */
async function addRules(api: TwitterApi, values: string[], tag: string, query = {}): Promise<Rule[]> {
  if (values.length === 0) return [];
  const { data, errors } = await api.json(PATH, query, { add: values.map((value) => ({ value, tag })) });
  const refused = objectsIn(errors).find(({ title }) => title !== 'DuplicateRule');
  if (!refused) return [...objectsIn(data), ...objectsIn(errors)];
  const refusal = { host: api.host, reason: api.problemText(refused) };
  if (typeof refused.value !== 'string') throw new ApiError(messages.unnamedRuleRefused(refusal), 'refused');
  throw new ApiError(messages.ruleRefused({ ...refusal, rule: quote(api.withoutToken(refused.value)) }), 'refused');
}

function missingFrom(rules: Rule[], keywords: string[]): string[] {
  const present = new Set(rules.map(({ value }) => value));
  return keywords.filter((keyword) => !present.has(keyword));
}

/**
 * Updates the node's rules to match `keywords`, and returns the ids of the rules whose posts the node should keep. X
 * does not allow two identical rules, so one that somebody else has made is shared and left unchanged.
 */
export async function syncRules(api: TwitterApi, keywords: string[], tag: string): Promise<Set<string>> {
  const rules = await listRules(api);
  const wanted = ({ value }: Rule): boolean => keywords.includes(value as string);
  const ids = rules.filter((rule) => rule.tag === tag && !wanted(rule)).map(({ id }) => id);
  // Old rules are deleted first, to make room under the plan's limit.
  if (ids.length > 0) await api.json(PATH, {}, { delete: { ids } });
  const added = await addRules(api, missingFrom(rules, keywords), tag);
  return new Set([...rules.filter(wanted), ...added].map(({ id }) => String(id)));
}

/**
 * The connection test. It changes no rule and opens no stream, since an app may have only one stream and pays for each
 * post.
 */
export async function testRules(api: TwitterApi, keywords: string[] | undefined, tag: string): Promise<Localizable> {
  await addRules(api, missingFrom(await listRules(api), keywords ?? []), tag, { dry_run: 'true' });
  return (keywords ? messages.tokenAndKeywordsAccepted : messages.tokenAccepted)({ host: api.host });
}
