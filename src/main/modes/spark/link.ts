import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';

const Kind = { Call: 0, Reply: 1, Failure: 2 } as const;

export type Answer = (method: string, parts: Buffer[]) => Promise<Uint8Array[]>;

/** Where the JVM listens on this machine, and the token that lets one process connect. */
export interface LinkAddress {
  port: number;
  token: string;
}

/** The address that a JVM gave this process when it started it, if one did. */
export function givenAddress(env: NodeJS.ProcessEnv = process.env): LinkAddress | undefined {
  const [port, token] = env.WEIR_SPARK_LINK?.split(':') ?? [];
  return token ? { port: Number(port), token } : undefined;
}

/** Whole numbers as Java reads them. */
export function packInts(values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [at, value] of values.entries()) bytes.writeInt32BE(value, 4 * at);
  return bytes;
}

/** Takes exact numbers of bytes off a stream, and copies each byte at most once. */
function byteReader(socket: Socket): (size: number) => Promise<Buffer> {
  const chunks: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  return async (size) => {
    const pieces: Buffer[] = [];
    let missing = size;
    while (rest.length < missing) {
      pieces.push(rest);
      missing -= rest.length;
      const { done, value } = await chunks.next();
      if (done) throw new LinkClosed();
      rest = value;
    }
    pieces.push(rest.subarray(0, missing));
    rest = rest.subarray(missing);
    return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
  };
}

/**
 * Calls in both directions between this process and Spark's JVM. A frame is a call's number, a kind, and a list of
 * byte strings. `resources/spark-runner/weir/Link.java` is the other end.
 */
export class Link {
  /** Resolves when either end has closed it. */
  readonly closed: Promise<void>;
  private readonly socket: Socket;
  private readonly answer: Answer;
  private readonly waiting = new Map<number, { resolve(parts: Buffer[]): void; reject(error: Error): void }>();
  private nextId = 0;

  constructor(socket: Socket, answer: Answer) {
    this.socket = socket;
    this.answer = answer;
    this.closed = this.listen().catch(() => {
      socket.destroy();
      for (const { reject } of this.waiting.values()) reject(new LinkClosed());
    });
  }

  static async open({ port, token }: LinkAddress, answer: Answer): Promise<Link> {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    await once(socket, 'connect');
    socket.write(token);
    return new Link(socket, answer);
  }

  call(method: string, parts: Uint8Array[] = []): Promise<Buffer[]> {
    return new Promise((resolve, reject) => {
      if (this.socket.destroyed) throw new LinkClosed();
      this.waiting.set(this.nextId, { resolve, reject });
      this.write(this.nextId, Kind.Call, [Buffer.from(method), ...parts]);
      this.nextId = (this.nextId + 1) | 0;
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private async listen(): Promise<void> {
    const read = byteReader(this.socket);
    for (;;) {
      const head = await read(12);
      const [id, kind] = [head.readInt32BE(0), head.readInt32BE(4)];
      const parts: Buffer[] = [];
      for (let left = head.readInt32BE(8); left > 0; left--) parts.push(await read((await read(4)).readInt32BE()));
      if (kind === Kind.Call) {
        this.answer(String(parts[0]), parts.slice(1)).then(
          (reply) => this.write(id, Kind.Reply, reply),
          (error) => this.write(id, Kind.Failure, [Buffer.from(messageOf(error))]),
        );
        continue;
      }
      const caller = this.waiting.get(id);
      this.waiting.delete(id);
      if (kind === Kind.Reply) caller?.resolve(parts);
      else caller?.reject(new WeirError(String(parts[0])));
    }
  }

  private write(id: number, kind: number, parts: Uint8Array[]): void {
    const { socket } = this;
    if (socket.destroyed) return;
    socket.cork();
    socket.write(packInts([id, kind, parts.length]));
    for (const part of parts) {
      socket.write(packInts([part.length]));
      socket.write(part);
    }
    socket.uncork();
  }
}

export class LinkClosed extends WeirError {
  constructor() {
    super(messages.applicationEnded);
  }
}
