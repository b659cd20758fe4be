import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import type { InTopic } from '../../shared/contract/topics.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/topics.ts';
import type { ClientPool } from './client-pool.ts';
import { FileLines } from './file-lines.ts';
import { LineSender } from './line-sender.ts';
import { TopicWriter } from './topic-writer.ts';

const IDLE_LIFETIME = 60_000;

interface Upload {
  file: FileLines;
  sender: LineSender;
  notUtf8: number;
  release(): void;
  expiry?: NodeJS.Timeout;
}

/** Files that a page sends to a topic part by part, so that none has to fit in memory. */
export class Uploads {
  readonly #pool: ClientPool;
  readonly #waiting = new Map<string, Upload>();

  constructor(pool: ClientPool) {
    this.#pool = pool;
  }

  async start({ connection, topic, keySeparator }: InTopic & { keySeparator?: string }): Promise<string> {
    const { client, release } = await this.#pool.lease(connection);
    const sender = new LineSender(new TopicWriter(client, topic), { keySeparator });
    const id = randomUUID();
    this.#awaitPart(id, { file: new FileLines(), sender, notUtf8: 0, release });
    return id;
  }

  /** The last part ends the upload, and so does any failure. */
  async add(id: string, part: Buffer, last: boolean): Promise<{ sent: number; notUtf8: number }> {
    const upload = this.#waiting.get(id);
    if (!upload) throw new WeirError(messages.uploadEnded);
    this.#waiting.delete(id);
    clearTimeout(upload.expiry);
    try {
      const lines = upload.file.push(part).concat(last ? upload.file.end() : []);
      await upload.sender.send(lines);
      upload.notUtf8 += lines.filter((line) => !isUtf8(line)).length;
    } catch (error) {
      upload.release();
      throw error;
    }
    if (last) upload.release();
    else this.#awaitPart(id, upload);
    return { sent: upload.sender.sent, notUtf8: upload.notUtf8 };
  }

  #awaitPart(id: string, upload: Upload): void {
    this.#waiting.set(id, upload);
    upload.expiry = setTimeout(() => {
      this.#waiting.delete(id);
      upload.release();
    }, IDLE_LIFETIME).unref();
  }
}
