import { createServer, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { isLocal } from '../../base/local-request.ts';
import { messageOf } from '../../shared/errors.ts';
import { RegistryError } from './errors.ts';
import { Registry } from './registry.ts';
import { PlainText, route } from './routes.ts';
import { SchemaStore } from './store.ts';

const MAX_BODY_MIB = 4;
const HEADERS = { 'Content-Type': 'application/vnd.schemaregistry.v1+json', 'X-Content-Type-Options': 'nosniff' };

export interface RegistryServer {
  accept(socket: Socket): void;
  close(): void;
}

/** What comes past the limit is read and dropped, so that a client which is still sending gets the answer. */
function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_MIB * 2 ** 20) chunks.push(chunk);
      else reject(new RegistryError('tooLarge', `A request may hold up to ${MAX_BODY_MIB} MiB.`));
    });
    request.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

function parseBody(bytes: Buffer): Record<string, unknown> {
  try {
    return Object(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes) || '{}'));
  } catch (error) {
    throw new RegistryError('badRequest', `The body is not JSON: ${messageOf(error)}`);
  }
}

/** Speaks HTTP on the connections that it is given. */
export function registryServer(folder: string): RegistryServer {
  let registry: Registry | undefined;
  let isClosed = false;

  async function answer(request: IncomingMessage): Promise<unknown> {
    if (!isLocal(request)) {
      throw new RegistryError(
        'forbidden',
        'The embedded registry answers only at 127.0.0.1 or localhost, and no web page.',
      );
    }
    const body = parseBody(await readBody(request));
    if (isClosed) throw new RegistryError('storeFailed', 'The embedded registry is stopping.');
    registry ??= new Registry(new SchemaStore(folder));
    const [path = '', ...query] = request.url!.split('?');
    return route(request.method!, path, { registry, query: new URLSearchParams(query.join('?')), body });
  }

  const server = createServer(async (request, response) => {
    try {
      const result = await answer(request);
      response.writeHead(200, HEADERS).end(result instanceof PlainText ? result.text : JSON.stringify(result));
    } catch (error) {
      const { status, code, message } =
        error instanceof RegistryError ? error : new RegistryError('storeFailed', messageOf(error));
      response.writeHead(status, HEADERS).end(JSON.stringify({ error_code: code, message }));
    }
  });

  return {
    accept: (socket) => void server.emit('connection', socket),
    close() {
      isClosed = true;
      registry?.store.close();
    },
  };
}
