import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { listenOnLoopback } from '../../src/main/app/server/loopback-server.ts';
import { tempFolder } from '../support/folders.ts';

async function serve(port = 0) {
  const parent = tempFolder();
  const folder = join(parent, 'page');
  mkdirSync(join(folder, 'assets'), { recursive: true });
  writeFileSync(join(folder, 'index.html'), 'the page');
  writeFileSync(join(folder, 'assets', 'app-1.js'), 'the script');
  writeFileSync(join(parent, 'outside.js'), 'private');
  const left = Promise.withResolvers();
  const server = await listenOnLoopback(port, folder, {
    link: (deliver) => ({
      async call(name, argument) {
        deliver({ name: 'called', data: name });
        return { result: argument };
      },
      close: left.resolve,
    }),
  });
  onTestFinished(() => server.close());
  const url = new URL(server.url);
  async function get(path, options = {}) {
    const [response] = await once(request({ host: url.hostname, port: url.port, path, ...options }).end(), 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  async function connect(path = `/bridge${url.search}`, options = { origin: url.origin }) {
    const socket = new WebSocket(`ws://${url.host}${path}`, options);
    await once(socket, 'open');
    return socket;
  }
  return { url, get, connect, left: left.promise };
}

test('serves the page on loopback, with a policy that runs only its own scripts', async () => {
  const { url, get } = await serve();
  expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\da-f]{48}$/);
  const page = await get(`/${url.search}`);
  expect(page).toMatchObject({ status: 200, body: 'the page', headers: { 'referrer-policy': 'no-referrer' } });
  expect(page.headers['content-security-policy'].split('; ')).toEqual(
    expect.arrayContaining([
      "default-src 'none'",
      "script-src 'self'",
      `connect-src ws://${url.host}`,
      "frame-ancestors 'none'",
    ]),
  );
  expect(await get('/assets/app-1.js')).toMatchObject({
    body: 'the script',
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
  });
});

test('refuses the page without the token, or for another site', async () => {
  const { url, get } = await serve();
  const status = async (...parameters) => (await get(...parameters)).status;
  for (const path of ['/', '/index.html', '/?token=', `/?token=${'0'.repeat(48)}`, `/?token=${'%C3%A9'.repeat(48)}`]) {
    expect(await status(path)).toBe(401);
  }
  expect(await status(`/${url.search}`, { headers: { host: `127.0.0.1.site.test:${url.port}` } })).toBe(403);
  expect(await status(`/${url.search}`, { headers: { origin: 'http://site.test' } })).toBe(403);
  expect(await status(`/${url.search}`, { method: 'POST' })).toBe(405);
  expect(await status(`/${url.search}`, { headers: { host: `localhost:${url.port}` } })).toBe(200);
});

test('serves nothing from outside its folder', async () => {
  const { get } = await serve();
  for (const path of [
    '/../outside.js',
    '/%2e%2e/outside.js',
    '/assets/..%2f..%2foutside.js',
    '/..\\outside.js',
    '/%',
    '//x',
  ]) {
    expect((await get(path)).status).toBe(404);
  }
});

test('refuses a socket without the token, or from another origin on this machine', async () => {
  const { url, connect } = await serve();
  await expect(connect('/bridge')).rejects.toThrow('403');
  await expect(connect(`/other${url.search}`)).rejects.toThrow('403');
  await expect(connect(undefined, { origin: 'http://127.0.0.1:1' })).rejects.toThrow('403');
  await expect(connect(undefined, { origin: 'null' })).rejects.toThrow('403');
  await expect(connect(undefined, { headers: { host: 'site.test' } })).rejects.toThrow('403');
});

test('carries calls and events, and lets go of a page that sends nonsense', async () => {
  const { connect, left } = await serve();
  const socket = await connect();
  const received = [];
  socket.on('message', (frame) => received.push(JSON.parse(frame)));
  socket.send(JSON.stringify({ id: 7, name: 'echo', argument: { a: 1 } }));
  while (received.length < 2) await once(socket, 'message');
  expect(received).toEqual([{ event: { name: 'called', data: 'echo' } }, { id: 7, result: { a: 1 } }]);
  socket.send('null');
  expect((await once(socket, 'close'))[0]).toBe(1007);
  await left;
});

test('says what to do about a port in use', async () => {
  const { url } = await serve();
  await expect(serve(Number(url.port))).rejects.toThrow(`Port ${url.port} is in use. Name another with --port`);
});
