import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { launcher, start } from './processes.ts';

const PORTS = 6;

async function isFree(port) {
  const server = createServer().listen(port, '127.0.0.1');
  return once(server, 'listening').then(
    () => once(server.close(), 'close'),
    () => false,
  );
}

/** Below the ports that the system hands out, so that no connection takes one while Java starts. */
async function freeRun() {
  for (let first = 21_000 + (process.pid % 1000) * PORTS; ; first += PORTS) {
    const free = await Promise.all(Array.from({ length: PORTS }, (_, step) => isFree(first + step)));
    if (free.every(Boolean)) return first;
  }
}

/** Starts a real HDFS. `call` acts as its superuser, and shares no code with Weir. */
export async function startHdfs() {
  const folder = mkdtempSync(join(tmpdir(), 'weir-hdfs-'));
  const port = await freeRun();
  const server = start(launcher('hdfs'), [folder, port]);
  const web = `http://127.0.0.1:${port}`;

  async function call(method, path, query, body?) {
    const levels = path.split('/').map(encodeURIComponent).join('/');
    const url = `${web}/webhdfs/v1${levels}?${new URLSearchParams({ 'user.name': 'hdfs', ...query })}`;
    const answer = await fetch(url, { method, redirect: 'manual' });
    if (answer.status !== 307) return answer;
    // A datanode says "100 Continue" unasked, which fetch takes for an error.
    const [second] = await once(request(answer.headers.get('location'), { method }).end(body), 'response');
    return new Response(await buffer(second), { status: second.statusCode });
  }

  async function stop() {
    await server.stop('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  }

  await server.printed(/hdfs ready/).catch(async (error) => {
    await stop();
    throw error;
  });
  return { port, rpcPort: port + 2, web, call, stop };
}
