import pLimit from 'p-limit';
import { type Bucket, settleAll } from './bucket.ts';

/** An object in a staged folder. It holds the prefix that the folder is being published under. */
const DESTINATION = '_DESTINATION';
/** The file by which Hadoop marks a folder as complete. */
const SUCCESS = '_SUCCESS';
const MAX_KEY_BYTES = 1024;
const REQUESTS_AT_ONCE = 16;

/**
 * Stands in for the rename that S3 lacks. A staged folder is committed by one step: writing its destination into it. If
 * a later attempt finds such a folder, it finishes the copying, so a part that was once visible never changes or goes
 * away.
 */
export class StagedFolders {
  private readonly bucket: Bucket;
  private readonly limit = pLimit(REQUESTS_AT_ONCE);

  constructor(bucket: Bucket) {
    this.bucket = bucket;
  }

  /** Both are prefixes that end in a slash. */
  async publish(staged: string, final: string): Promise<void> {
    const [names, taken] = await Promise.all([this.namesIn(staged), this.bucket.hasUnder(final)]);
    // Not a message: the caller acts on the code alone.
    if (taken) throw Object.assign(new Error(`${final} exists`), { code: 'EEXIST' });
    await this.bucket.put(staged + DESTINATION, Buffer.from(final));
    await this.copy(staged, final, names);
    await this.delete(staged, [...names, DESTINATION]);
  }

  async remove(staged: string): Promise<void> {
    const [names] = await Promise.all([this.namesIn(staged), this.bucket.abortUploads(staged)]);
    if (names.includes(DESTINATION)) {
      const final = (await this.bucket.get(staged + DESTINATION, 0, MAX_KEY_BYTES)).bytes.toString();
      const done = new Set([DESTINATION, ...(await this.namesIn(final))]);
      if (!done.has(SUCCESS))
        await this.copy(
          staged,
          final,
          names.filter((name) => !done.has(name)),
        );
    }
    await this.delete(staged, names);
  }

  private async namesIn(prefix: string): Promise<string[]> {
    return (await this.bucket.list(prefix)).objects.map(({ Key }) => Key.slice(prefix.length));
  }

  private async copy(staged: string, final: string, names: string[]): Promise<void> {
    await settleAll(names.map((name) => this.limit(() => this.bucket.copy(staged + name, final + name))));
    await this.bucket.put(final + SUCCESS, Buffer.alloc(0));
  }

  private async delete(staged: string, names: string[]): Promise<void> {
    await settleAll(names.map((name) => this.limit(() => this.bucket.delete(staged + name))));
  }
}
