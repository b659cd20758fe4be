import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { isLocal } from '../../base/local-request.ts';
import { SOCKET_PATH, TOKEN_PARAMETER } from '../../shared/contract/wire.ts';
import { codeOf, messageOf, WeirError } from '../../shared/errors.ts';
import type { Router } from '../backend/router.ts';
import { isIndex, readPageFile } from '../page-files.ts';
import { isApi, serveApi } from './http-api.ts';
import { connectBridge } from './socket-bridge.ts';

const LOOPBACK = '127.0.0.1';
const LARGEST_MESSAGE = 64 * 2 ** 20;

export interface LoopbackServer {
  /** The address of the page, including the token. */
  url: string;
  close(): Promise<void>;
}

function urlOf(request: IncomingMessage): URL {
  return new URL(`http://${LOOPBACK}/${request.url?.slice(1)}`);
}

function hasToken(request: IncomingMessage, token: string): boolean {
  const bearer = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  const given = Buffer.from(bearer ?? urlOf(request).searchParams.get(TOKEN_PARAMETER) ?? '');
  return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

/**
 * Serves the interface in `folder` to browsers on this machine. The page, the socket and the API need the token. Scripts and
 * styles hold no secret and do not, which avoids a cookie: every other server on this host would be sent it.
 */
export async function listenOnLoopback(
  port: number,
  folder: string,
  router: Pick<Router, 'link'>,
  token = randomBytes(24).toString('hex'),
): Promise<LoopbackServer> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });

  // Not a message: the text of an HTTP answer.
  const server = createServer(async (request, response) => {
    const { pathname } = urlOf(request);
    if (!isLocal(request)) return refuse(response, 403, 'Weir answers only its own page, on this machine.');
    if (request.method !== 'GET' && request.method !== 'HEAD') return refuse(response, 405, 'Only GET is served.');
    if (isApi(pathname)) {
      if (hasToken(request, token)) return serveApi(router, urlOf(request), response);
      return refuse(response, 401, 'Give the token that Weir printed, as ?token= or as "Authorization: Bearer".');
    }
    if (isIndex(pathname) && !hasToken(request, token)) {
      return refuse(response, 401, 'Open the whole address that Weir printed. Its token is new each time Weir starts.');
    }
    const file = await readPageFile(folder, pathname, `ws://${request.headers.host}`);
    if (!file) return refuse(response, 404, 'There is no such page.');
    response.writeHead(200, file.headers).end(file.body);
  });

  server.on('upgrade', (request, connection, head) => {
    connection.on('error', () => connection.destroy());
    if (isLocal(request) && urlOf(request).pathname === SOCKET_PATH && hasToken(request, token)) {
      sockets.handleUpgrade(request, connection, head, (socket) => connectBridge(socket, router));
    } else connection.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => connection.destroy());
  });

  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    // Not a message: only a terminal shows this text.
    const cause = codeOf(error) === 'EADDRINUSE' ? 'is in use' : `cannot be used (${messageOf(error)})`;
    // Not a message: only a terminal shows this text.
    throw new WeirError(`Port ${port} ${cause}. Name another with --port, or leave that out to get a free one.`);
  }

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?${TOKEN_PARAMETER}=${token}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      for (const socket of sockets.clients) socket.terminate();
      await closed;
    },
  };
}
