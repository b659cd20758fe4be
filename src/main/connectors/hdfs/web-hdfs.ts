import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { userInfo } from 'node:os';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { splitAddress } from '../files/systems/file-system.ts';
import type { RemoteSettings } from '../files/systems/remote-settings.ts';
import type { Spooled } from '../files/systems/spooled-file.ts';
import { isNetworkError, peerWords } from '../support/network-errors.ts';

const WEB_PORT = 9870;
const TLS_PORT = 9871;
const LONGEST_SILENCE = 30_000;
const UPLOAD_STEP = 1024 * 1024;
const CODES = new Map([
  ['FileNotFoundException', 'ENOENT'],
  ['AccessControlException', 'EACCES'],
  ['ParentNotDirectoryException', 'ENOTDIR'],
  ['FileAlreadyExistsException', 'EEXIST'],
]);
/** A plain IOException is what a namenode throws while it has no datanodes, and a datanode when a block is away. */
const PASSING =
  /^(SafeMode|Retriable|Standby|AlreadyBeingCreated|RecoveryInProgress|BlockMissing|Connect|IO)Exception$/;

type Method = 'GET' | 'PUT' | 'DELETE';
type Query = { op: string } & Record<string, string | number>;

interface Answer {
  status: number;
  location: string | undefined;
  body: Buffer;
}

/** Where a namenode serves WebHDFS, and what to try if it does not. The port of an hdfs:// address is for RPC. */
export function webAddressOf(address: string, endpoint: string | undefined): { base: string; remedy: string } {
  const { scheme, authority } = splitAddress(address);
  if (endpoint) {
    const remedy = `"endpoint" must be the namenode's web address, often on port ${WEB_PORT}, and not its RPC port.`;
    return { base: endpoint.replace(/\/webhdfs\/v1$/, ''), remedy };
  }
  const [, host, port] = /^(.*?)(?::(\d+))?$/.exec(authority)!;
  if (scheme === 'hdfs') {
    const remedy = `Weir reaches hdfs:// through WebHDFS, and took its port to be ${WEB_PORT}. If dfs.namenode.http-address names another (50070 in Hadoop 2), set "endpoint" to it, or write webhdfs://${host}:PORT/.`;
    return { base: `http://${host}:${WEB_PORT}`, remedy };
  }
  const [protocol, usual] = scheme === 'swebhdfs' ? ['https', TLS_PORT] : ['http', WEB_PORT];
  const remedy = `Check that HDFS is running, and that this is the namenode's web port, often ${usual}, and not its RPC port.`;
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
  private readonly remedy: string;
  private readonly user: string;
  private readonly signal: AbortSignal;

  constructor(address: string, { endpoint, user }: RemoteSettings, signal: AbortSignal) {
    ({ base: this.base, remedy: this.remedy } = webAddressOf(address, endpoint));
    this.host = new URL(this.base).host;
    this.user = user ?? (process.env.HADOOP_USER_NAME || userInfo().username);
    this.signal = signal;
  }

  /** Gives one field of the answer, or undefined for an answer that is empty. */
  async ask(method: Method, path: string, query: Query, field: string): Promise<unknown> {
    const body = this.bodyOf(await this.toNamenode(method, path, query), path);
    const value = objectIn(body)?.[field];
    if (value === undefined && (body.length > 0 || field.startsWith('FileStatus'))) throw this.stranger(200);
    return value;
  }

  async read(path: string, offset: number, length: number): Promise<Buffer> {
    const first = await this.toNamenode('GET', path, { op: 'OPEN', offset, length });
    return this.bodyOf(first.status === 307 ? await this.toDatanode('GET', first) : first, path);
  }

  async write(path: string, content: Spooled): Promise<void> {
    const first = await this.toNamenode('PUT', path, { op: 'CREATE', overwrite: 'true' });
    if (first.status !== 307) throw this.refusal(first, path);
    this.bodyOf(await this.toDatanode('PUT', first, content), path);
  }

  private toNamenode(method: Method, path: string, query: Query): Promise<Answer> {
    const levels = splitAddress(path).path.split('/').filter(Boolean).map(encodeURIComponent);
    const fields = Object.entries({ ...query, 'user.name': this.user });
    const search = fields.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join('&');
    return this.exchange(method, `${this.base}/webhdfs/v1/${levels.join('/')}?${search}`).catch((error) => {
      const message = `cannot reach WebHDFS at ${this.host} (${codeOf(error) ?? messageOf(error)}). ${this.remedy}`;
      throw isNetworkError(error) || this.signal.aborted ? new TransientError(message) : new WeirError(message);
    });
  }

  private async toDatanode(method: Method, { location = '' }: Answer, content?: Spooled): Promise<Answer> {
    if (!/^https?:/.test(location) || !URL.canParse(location)) throw this.stranger(307);
    return this.exchange(method, location, content).catch((error) => {
      const cause = `cannot reach the datanode at ${new URL(location).host} (${codeOf(error) ?? messageOf(error)})`;
      throw new TransientError(
        `${cause}, though the namenode answers. This computer must reach each datanode by that name and port, also one in a container.`,
      );
    });
  }

  private exchange(method: Method, url: string, content?: Spooled): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const headers = content && { 'content-type': 'application/octet-stream', 'content-length': content.size };
      const send = url.startsWith('https:') ? httpsRequest : httpRequest;
      const request = send(url, { method, headers, signal: this.signal, timeout: LONGEST_SILENCE });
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
    throw this.refusal(answer, path);
  }

  private refusal({ status, body }: Answer, path: string): WeirError {
    const remote = objectIn(body)?.RemoteException;
    if (status === 401) {
      return new WeirError(
        `HDFS at ${this.host} does not accept the user "${this.user}". It may need Kerberos, which Weir does not speak.`,
      );
    }
    if (!isPlainObject(remote)) {
      return status >= 500 ? new TransientError(`HDFS at ${this.host} answered ${status}.`) : this.stranger(status);
    }
    const exception = String(remote.exception);
    const said = `HDFS refused ${path}: "${peerWords(String(remote.message ?? exception))}".`;
    if (exception === 'StandbyException')
      return new TransientError(`${said} Name the active namenode, or an HttpFS server.`);
    if (PASSING.test(exception) || status >= 500) return new TransientError(said);
    // Asked of a path that leads through a file, the namenode speaks of permission.
    const code = /\(is not a directory\)/.test(String(remote.message)) ? 'ENOTDIR' : CODES.get(exception);
    const remedy = code === 'EACCES' ? ' Set "user", or change the permissions.' : '';
    return Object.assign(new WeirError(said + remedy), code && { code });
  }

  private stranger(status: number): WeirError {
    return new WeirError(`${this.host} answered ${status}, and not as WebHDFS does. ${this.remedy}`);
  }
}
