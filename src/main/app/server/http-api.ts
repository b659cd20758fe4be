import type { ServerResponse } from 'node:http';
import type { Result } from '../../shared/contract/monitor.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { inEnglish } from '../../shared/messages/message.ts';
import { ask, type PageLink, type Router } from '../backend/router.ts';

/** A subscriber that has stopped reading is cut off before its results fill the memory. */
const MAX_UNSENT = 16 * 2 ** 20;
const ROUTE = /^\/api\/pipelines\/([^/]+)\/(results|subscribe|state)(?:\/([^/]+))?$/;
// Not a message: the text of an HTTP answer.
const ROUTES = '/metrics, /api/pipelines, and under /api/pipelines/NAME: results, subscribe and state/NODE?key=KEY';
const HEADERS = { 'Cache-Control': 'no-store', 'X-Content-Type-Options': 'nosniff' };

export function isApi(pathname: string): boolean {
  return pathname === '/metrics' || pathname === '/api' || pathname.startsWith('/api/');
}

function sendJson(response: ServerResponse, status: number, json: string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': 'application/json; charset=utf-8' }).end(`${json}\n`);
}

// Not a message: the text of an HTTP answer.
function keyOf(query: URLSearchParams): unknown {
  const [key, json] = [query.get('key'), query.get('jsonKey')];
  if ((key === null) === (json === null))
    throw new InputError('Name one key: ?key=TEXT, or ?jsonKey=JSON for any other.');
  try {
    return key ?? parseExactJson(json!);
  } catch {
    throw new InputError('jsonKey must be JSON, such as 42 or [1,"a"]. For text, use ?key=.');
  }
}

// Not a message: the text of an HTTP answer.
function partsOf(pathname: string): (string | undefined)[] {
  try {
    return (ROUTE.exec(pathname)?.slice(1) ?? []).map((part) => part && decodeURIComponent(part));
  } catch {
    throw new InputError('The path is not well encoded. Write a "%" in a name as %25.');
  }
}

/** Server-sent events: the latest results at once, and then each new one. */
function sendResult(response: ServerResponse, result: Result): void {
  if (response.writableLength > MAX_UNSENT) response.destroy();
  else response.write(`id: ${result.batchId}\ndata: ${JSON.stringify(result)}\n\n`);
}

async function answer(link: PageLink, url: URL, response: ServerResponse, early: Result[]): Promise<void> {
  if (url.pathname === '/metrics') {
    const text = await ask(link, 'monitor.metrics', {});
    response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' }).end(text);
    return;
  }
  if (url.pathname === '/api/pipelines')
    return sendJson(response, 200, JSON.stringify(inEnglish(await ask(link, 'runs.list', {}))));
  const [name, what, node] = partsOf(url.pathname);
  // Not a message: the text of an HTTP answer.
  if (name === undefined || (what === 'state' && node === undefined))
    throw new Error(`There is no such address. Use ${ROUTES}.`);
  if (what === 'state') {
    const key = keyOf(url.searchParams);
    const { batchId = null, json } = await ask(link, 'monitor.state', { name, node: node!, key });
    // Spliced in as text, so that a BigInt keeps its digits.
    const fields = JSON.stringify({ node, key, batchId, exists: json !== undefined }).slice(0, -1);
    return sendJson(response, 200, `${fields},"state":${json ?? null}}`);
  }
  if (what === 'results') {
    const results = await ask(link, 'monitor.results', { name, node });
    return sendJson(response, 200, JSON.stringify(node === undefined ? results : (results[0] ?? null)));
  }
  const latest = await ask(link, 'monitor.subscribe', { name, node });
  response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream; charset=utf-8' }).flushHeaders();
  for (const result of [...latest, ...early.splice(0)]) sendResult(response, result);
  if (response.req.method === 'HEAD') response.end();
}

/** Answers a program's request, which has passed the token and Host checks. Every route is read-only. */
export async function serveApi(router: Pick<Router, 'link'>, url: URL, response: ServerResponse): Promise<void> {
  const early: Result[] = [];
  const link = router.link((event) => {
    if (event.name !== 'monitor.resulted' || response.writableEnded) return;
    if (response.headersSent) sendResult(response, event.data);
    else early.push(event.data);
  });
  response.on('close', link.close);
  try {
    await answer(link, url, response, early);
  } catch (error) {
    sendJson(response, error instanceof InputError ? 400 : 404, JSON.stringify({ error: messageOf(error) }));
  }
}
