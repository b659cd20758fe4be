import type { ConnectorContext } from '../../contracts/connector.ts';
import { isPlainObject, quote } from '../../shared/pipeline/settings.ts';
import { ApiError, objectsIn, type TwitterApi } from './api.ts';

const PATH = '/2/tweets/search/stream/rules';
const PAGE = '1000';
const MOST_PAGES = 300;

type Rule = Record<string, unknown>;

/** An app has one set of rules, whoever made them. A node's own are those with this tag. */
export function tagOf({ pipeline, node }: Pick<ConnectorContext, 'pipeline' | 'node'>): string {
  return `weir:${pipeline}:${node}`;
}

async function listRules(api: TwitterApi): Promise<Rule[]> {
  const rules: Rule[] = [];
  let query: Record<string, string> = { max_results: PAGE };
  for (let page = 0; page < MOST_PAGES; page++) {
    const { data, meta } = await api.json(PATH, query);
    rules.push(...objectsIn(data));
    if (!isPlainObject(meta) || typeof meta.next_token !== 'string') return rules;
    query = { ...query, pagination_token: meta.next_token };
  }
  throw new ApiError(`${api.host} lists rules without end.`, 'http');
}

/** Gives the rules that now stand for `values`. X reports a refused rule inside an answer of 200. */
async function addRules(api: TwitterApi, values: string[], tag: string, query = {}): Promise<Rule[]> {
  if (values.length === 0) return [];
  const { data, errors } = await api.json(PATH, query, { add: values.map((value) => ({ value, tag })) });
  const refused = objectsIn(errors).find(({ title }) => title !== 'DuplicateRule');
  if (!refused) return [...objectsIn(data), ...objectsIn(errors)];
  const which = typeof refused.value === 'string' ? `the rule ${quote(api.withoutToken(refused.value))}` : 'a rule';
  throw new ApiError(`${api.host} refused ${which}: "${api.wordsOf(refused)}". Change "keywords".`, 'refused');
}

function missingFrom(rules: Rule[], keywords: string[]): string[] {
  const present = new Set(rules.map(({ value }) => value));
  return keywords.filter((keyword) => !present.has(keyword));
}

/**
 * Makes the node's rules those of `keywords`, and gives the ids of the rules whose posts are its own. X allows no two
 * rules alike, so one that somebody else has made is shared, and left as it is.
 */
export async function syncRules(api: TwitterApi, keywords: string[], tag: string): Promise<Set<string>> {
  const rules = await listRules(api);
  const wanted = ({ value }: Rule): boolean => keywords.includes(value as string);
  const ids = rules.filter((rule) => rule.tag === tag && !wanted(rule)).map(({ id }) => id);
  // The old go first, to make room under the plan's limit.
  if (ids.length > 0) await api.json(PATH, {}, { delete: { ids } });
  const added = await addRules(api, missingFrom(rules, keywords), tag);
  return new Set([...rules.filter(wanted), ...added].map(({ id }) => String(id)));
}

/** Changes no rule and opens no stream, since an app may have only one and pays for each post. */
export async function testRules(api: TwitterApi, keywords: string[] | undefined, tag: string): Promise<string> {
  await addRules(api, missingFrom(await listRules(api), keywords ?? []), tag, { dry_run: 'true' });
  return `${api.host} takes the token${keywords ? ' and the keywords' : ''}.`;
}
