import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/**
 * An HTTP server on loopback, until the test ends, which keeps its `calls` and passes them on to `target`. If `meddle` is
 * set, it answers each in its place: with `{ status, headers, body }`, with what `pass()` gives, or with nothing, which
 * cuts the connection.
 */
export async function httpProxy(target?: string, meddle = (_call, pass) => pass()) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, url, headers } = incoming;
    const call = { method, url, headers, body: await buffer(incoming).catch(() => Buffer.alloc(0)) };
    proxy.calls.push(call);
    async function pass(body = call.body) {
      const onward = request(target + url, { method, headers: { ...headers, 'content-length': body.length } });
      onward.on('error', () => {});
      outgoing.once('close', () => outgoing.writableEnded || onward.destroy());
      const [answer] = await once(onward.end(body), 'response');
      return { status: answer.statusCode, headers: answer.headers, body: await buffer(answer) };
    }
    const answer = await Promise.try(proxy.meddle, call, pass).catch(() => undefined);
    if (answer) outgoing.writeHead(answer.status, answer.headers).end(answer.body);
    else outgoing.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const proxy = { address: `http://127.0.0.1:${server.address().port}`, calls: [], meddle };
  return proxy;
}
