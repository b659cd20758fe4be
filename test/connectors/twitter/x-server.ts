import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const TOKEN = 'AAAA%2Fdummy-token';
const RULES = '/2/tweets/search/stream/rules';
const PAGE = 2;

/** A stream's line for a post, which carries the ids and tags of the rules that it matched. */
export function postLine(text, rules = undefined) {
  const data = { id: '1067094924124872705', text, author_id: '22', created_at: '2026-01-31T09:00:00.000Z', lang: 'en' };
  const includes = { users: [{ id: '22', name: 'Weir', username: 'weir' }] };
  return `${JSON.stringify({ data, includes, matching_rules: rules?.map(({ id, tag }) => ({ id, tag })) })}\r\n`;
}

/**
 * The streams and rules of X's API v2, as docs.x.com describes them, on loopback. `refusals` are answers for the next
 * attempts to stream, each `[status, body, headers]`.
 */
export async function xServer(rules = []) {
  const changes = new EventEmitter();
  const x = { rules, refusals: [], streams: [] };
  let lastId = 1273646795642421249n;

  function changeRules({ add = [], delete: { ids = [] } = {} }, dryRun) {
    const errors = add.flatMap(({ value }) => {
      const twin = x.rules.find((rule) => rule.value === value);
      if (twin) return { value, id: twin.id, title: 'DuplicateRule' };
      const details = ['Rules must contain at least one positive, non-stopword clause (at position 1)'];
      return value.startsWith('-') ? { value, title: 'UnprocessableEntity', details } : [];
    });
    const data = errors.length > 0 ? [] : add.map((rule) => ({ ...rule, id: String(++lastId) }));
    if (!dryRun) x.rules = [...x.rules.filter(({ id }) => !ids.includes(id)), ...data];
    return { ...(data.length > 0 && { data }), ...(errors.length > 0 && { errors }), meta: {} };
  }

  function listRules(from) {
    const data = x.rules.slice(from, from + PAGE);
    const next = from + PAGE < x.rules.length && { next_token: String(from + PAGE) };
    return { ...(data.length > 0 && { data }), meta: { result_count: data.length, ...next } };
  }

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const answer = (status, body, headers = {}) => void response.writeHead(status, headers).end(JSON.stringify(body));
    const { authorization } = request.headers;
    if (authorization !== `Bearer ${TOKEN}`) {
      // Unlike X it quotes the token, as a careless proxy might.
      answer(401, { title: 'Unauthorized', type: 'about:blank', status: 401, detail: `Unauthorized ${authorization}` });
    } else if (pathname === RULES && request.method === 'POST') {
      answer(200, changeRules(await json(request), searchParams.get('dry_run') === 'true'));
    } else if (pathname === RULES) answer(200, listRules(Number(searchParams.get('pagination_token'))));
    else if (!/^\/2\/tweets\/(search|sample)\/stream$/.test(pathname)) answer(404, {});
    else if (x.refusals.length > 0) answer(...x.refusals.shift());
    else {
      response.writeHead(200, { 'content-type': 'application/json' }).flushHeaders();
      const send = (text) => new Promise((resolve) => response.write(text, resolve));
      x.streams.push({ pathname, searchParams, response, send, closed: once(response, 'close') });
      changes.emit('change');
    }
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');

  const endpoint = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(x, {
    node: { type: 'twitter', endpoint, token: { env: 'TOKEN' } },
    async stream(index) {
      while (!x.streams[index]) await once(changes, 'change');
      return x.streams[index];
    },
  });
}
