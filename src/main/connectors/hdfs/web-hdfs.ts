import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { userInfo } from 'node:os';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { codeOf, reasonOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/hdfs.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { splitAddress } from '../files/systems/file-system.ts';
import type { RemoteSettings } from '../files/systems/remote-settings.ts';
import type { Spooled } from '../files/systems/spooled-file.ts';
import { isNetworkError, peerWords } from '../support/network-errors.ts';

const WEB_PORT = 9870;
const TLS_PORT = 9871;
const IDLE_TIMEOUT = 30_000;
const UPLOAD_STEP = 1024 * 1024;
const CODES = new Map([
  ['FileNotFoundException', 'ENOENT'],
  ['AccessControlException', 'EACCES'],
  ['ParentNotDirectoryException', 'ENOTDIR'],
  ['FileAlreadyExistsException', 'EEXIST'],
]);
/** A namenode throws a plain IOException while it has no datanodes, and a datanode does when a block is unavailable. */
const TRANSIENT_EXCEPTIONS =
  /^(SafeMode|Retriable|Standby|AlreadyBeingCreated|RecoveryInProgress|BlockMissing|Connect|IO)Exception$/;

type Method = 'GET' | 'PUT' | 'DELETE';
type Query = { op: string } & Record<string, string | number>;

interface Answer {
  status: number;
  location: string | undefined;
  body: Buffer;
}

/** Where a namenode serves WebHDFS, and what to try if it does not. The port of an hdfs:// address is for RPC. */
export function webAddressOf(address: string, endpoint: string | undefined): { base: string; remedy: Localizable } {
  const { scheme, authority } = splitAddress(address);
  if (endpoint) {
    const remedy = messages.checkEndpoint({ port: WEB_PORT });
    return { base: endpoint.replace(/\/webhdfs\/v1$/, ''), remedy };
  }
  const [, host = '', port] = /^(.*?)(?::(\d+))?$/.exec(authority)!;
  if (scheme === 'hdfs') {
    const remedy = messages.assumedPort({ port: WEB_PORT, host });
    return { base: `http://${host}:${WEB_PORT}`, remedy };
  }
  const [protocol, usual] = scheme === 'swebhdfs' ? ['https', TLS_PORT] : ['http', WEB_PORT];
  const remedy = messages.checkWebPort({ port: usual });
  return { base: `${protocol}://${host}:${port ?? usual}`, remedy };
}

function objectIn(body: Buffer): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(body.toString());
    return isPlainObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function* stepsOf(content: Spooled): Generator<Buffer> {
  for (let at = 0; at < content.size; at += UPLOAD_STEP) yield content.read(at, UPLOAD_STEP);
}

/** Calls to one namenode, and to the datanodes that it points to. Its errors are explained, and carry Node's codes. */
export class WebHdfs {
  private readonly base: string;
  private readonly host: string;
  private readonly remedy: Localizable;
  private readonly user: string;
  private readonly signal: AbortSignal;

  constructor(address: string, { endpoint, user }: RemoteSettings, signal: AbortSignal) {
    ({ base: this.base, remedy: this.remedy } = webAddressOf(address, endpoint));
    this.host = new URL(this.base).host;
    this.user = user ?? (process.env.HADOOP_USER_NAME || userInfo().username);
    this.signal = signal;
  }

  /** Gives one field of the answer, or undefined for an answer that is empty. */
  async call(method: Method, path: string, query: Query, field: string): Promise<unknown> {
    const body = this.bodyOf(await this.toNamenode(method, path, query), path);
    const value = objectIn(body)?.[field];
    if (value === undefined && (body.length > 0 || field.startsWith('FileStatus'))) throw this.notWebHdfsError(200);
    return value;
  }

  async read(path: string, offset: number, length: number): Promise<Buffer> {
    const first = await this.toNamenode('GET', path, { op: 'OPEN', offset, length });
    return this.bodyOf(first.status === 307 ? await this.toDatanode('GET', first) : first, path);
  }

  async write(path: string, content: Spooled): Promise<void> {
    const first = await this.toNamenode('PUT', path, { op: 'CREATE', overwrite: 'true' });
    if (first.status !== 307) throw this.errorFor(first, path);
    this.bodyOf(await this.toDatanode('PUT', first, content), path);
  }

  private toNamenode(method: Method, path: string, query: Query): Promise<Answer> {
    const levels = splitAddress(path).path.split('/').filter(Boolean).map(encodeURIComponent);
    const fields = Object.entries({ ...query, 'user.name': this.user });
    const search = fields.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join('&');
    return this.exchange(method, `${this.base}/webhdfs/v1/${levels.join('/')}?${search}`).catch((error) => {
      const message = messages.namenodeUnreachable({
        host: this.host,
        reason: codeOf(error) ?? reasonOf(error),
        remedy: this.remedy,
      });
      throw isNetworkError(error) || this.signal.aborted ? new TransientError(message) : new WeirError(message);
    });
  }

  private async toDatanode(method: Method, { location = '' }: Answer, content?: Spooled): Promise<Answer> {
    if (!/^https?:/.test(location) || !URL.canParse(location)) throw this.notWebHdfsError(307);
    return this.exchange(method, location, content).catch((error) => {
      const reason = codeOf(error) ?? reasonOf(error);
      throw new TransientError(messages.datanodeUnreachable({ host: new URL(location).host, reason }));
    });
  }

  private exchange(method: Method, url: string, content?: Spooled): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const headers = content && { 'content-type': 'application/octet-stream', 'content-length': content.size };
      const send = url.startsWith('https:') ? httpsRequest : httpRequest;
      const request = send(url, { method, headers, signal: this.signal, timeout: IDLE_TIMEOUT });
      const answered = (response: IncomingMessage): void => {
        const { statusCode: status = 0, headers: given } = response;
        buffer(response).then((body) => {
          resolve({ status, location: given.location, body });
          if (!request.writableEnded) request.destroy();
        }, reject);
      };
      request.on('response', answered).on('error', reject);
      request.on('timeout', () => request.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })));
      if (!content) return void request.end();
      Readable.from(stepsOf(content), { objectMode: false })
        .on('error', (error) => request.destroy(error))
        .pipe(request);
    });
  }

  private bodyOf(answer: Answer, path: string): Buffer {
    if (answer.status === 200 || answer.status === 201) return answer.body;
    throw this.errorFor(answer, path);
  }

  private errorFor({ status, body }: Answer, path: string): WeirError {
    const remote = objectIn(body)?.RemoteException;
    if (status === 401) {
      return new WeirError(messages.userRefused({ host: this.host, user: this.user }));
    }
    if (!isPlainObject(remote)) {
      return status >= 500
        ? new TransientError(messages.serverError({ host: this.host, status }))
        : this.notWebHdfsError(status);
    }
    const exception = String(remote.exception);
    const refused = messages.refused({ path, words: peerWords(String(remote.message ?? exception)) });
    if (exception === 'StandbyException') return new TransientError(sentences(refused, messages.nameActiveNamenode));
    if (TRANSIENT_EXCEPTIONS.test(exception) || status >= 500) return new TransientError(refused);
    // For a path that leads through a file, the namenode reports a permission error.
    const code = /\(is not a directory\)/.test(String(remote.message)) ? 'ENOTDIR' : CODES.get(exception);
    const remedy = code === 'EACCES' && messages.setUser;
    return Object.assign(new WeirError(sentences(refused, remedy)), code && { code });
  }

  private notWebHdfsError(status: number): WeirError {
    return new WeirError(messages.notWebHdfs({ host: this.host, status, remedy: this.remedy }));
  }
}
