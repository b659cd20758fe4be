import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type _Object, type CompletedPart, S3 } from '@aws-sdk/client-s3';
import pLimit from 'p-limit';
import { TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/s3.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { awsClient, IDLE_TIMEOUT, serviceName } from '../aws/client.ts';
import { awsError, nameOf, statusOf } from '../aws/errors.ts';
import type { AwsSettings } from '../aws/settings.ts';
import type { Spooled } from '../files/systems/spooled-file.ts';

/** S3 takes up to 10,000 parts, of at least 5 MiB but for the last. */
const PART_BYTES = 8 * 1024 * 1024;
const PARTS_AT_ONCE = 4;

export type ListedObject = _Object & { Key: string };

export interface Fetched {
  bytes: Buffer;
  /** The whole object. */
  object: ListedObject;
}

/** Like `Promise.all`, but it rejects only after every promise has settled. */
export async function settleAll<Result>(work: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

const ACTIONS = {
  list: messages.listObjects,
  read: messages.readObject,
  write: messages.writeObject,
  delete: messages.deleteObject,
};

/** The requests that Weir makes of one bucket. Its errors are explained, and carry Node's codes. */
export class Bucket {
  private readonly s3: S3;
  private readonly name: string;
  private readonly settings: AwsSettings;
  private readonly options: { abortSignal: AbortSignal };

  static async open(name: string, settings: AwsSettings, signal: AbortSignal): Promise<Bucket> {
    const { AWS_ENDPOINT_URL, AWS_ENDPOINT_URL_S3 } = process.env;
    const s3 = await awsClient(settings, (options) => {
      return new S3({
        ...options,
        // Other servers seldom have a host name for each bucket, or know the newer checksums.
        forcePathStyle: Boolean(options.endpoint || AWS_ENDPOINT_URL_S3 || AWS_ENDPOINT_URL),
        requestChecksumCalculation: 'WHEN_REQUIRED',
        responseChecksumValidation: 'WHEN_REQUIRED',
        followRegionRedirects: true,
      });
    });
    return new Bucket(s3, name, settings, signal);
  }

  private constructor(s3: S3, name: string, settings: AwsSettings, abortSignal: AbortSignal) {
    this.s3 = s3;
    this.name = name;
    this.settings = settings;
    this.options = { abortSignal };
  }

  /** One level below `Prefix`, from every page. */
  async list(Prefix: string): Promise<{ objects: ListedObject[]; prefixes: string[] }> {
    const objects: ListedObject[] = [];
    const prefixes: string[] = [];
    let ContinuationToken: string | undefined;
    do {
      const request = { Bucket: this.name, Prefix, Delimiter: '/', ContinuationToken };
      const page = await this.s3.listObjectsV2(request, this.options).catch(this.failed('list', Prefix));
      objects.push(...((page.Contents ?? []) as ListedObject[]));
      prefixes.push(...(page.CommonPrefixes ?? []).map((each) => each.Prefix!));
      ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (ContinuationToken);
    return { objects, prefixes };
  }

  async hasUnder(Prefix: string): Promise<boolean> {
    const request = { Bucket: this.name, Prefix, MaxKeys: 1 };
    const page = await this.s3.listObjectsV2(request, this.options).catch(this.failed('list', Prefix));
    if (page.Name === undefined) this.failed('list', Prefix)({ $metadata: page.$metadata });
    return Boolean(page.Contents?.length);
  }

  /** For a key that is not there, S3 answers 403 to those who may list only a part of the bucket. */
  head(Key: string): Promise<ListedObject | undefined> {
    return this.s3.headObject({ Bucket: this.name, Key }, this.options).then(
      ({ ContentLength, ETag, LastModified }) => ({ Key, Size: ContentLength, ETag, LastModified }),
      (error) => (statusOf(error) === 404 || statusOf(error) === 403 ? undefined : this.failed('read', Key)(error)),
    );
  }

  /** With `IfMatch`, it fails unless the object still has that ETag. */
  async get(Key: string, position: number, length: number, IfMatch?: string): Promise<Fetched> {
    const Range = `bytes=${position}-${position + length - 1}`;
    try {
      const answer = await this.s3.getObject({ Bucket: this.name, Key, Range, IfMatch }, this.options);
      const body = answer.Body as Readable & { setTimeout?(milliseconds: number, onTimeout: () => void): void };
      body.setTimeout?.(IDLE_TIMEOUT, () => body.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })));
      const bytes = await buffer(body);
      const { ContentRange, ETag, LastModified } = answer;
      const object = { Key, ETag, LastModified, Size: Number(ContentRange?.split('/')[1] ?? bytes.length) };
      return { object, bytes: ContentRange ? bytes : bytes.subarray(position, position + length) };
    } catch (error) {
      // An empty object has no range at all.
      const empty = statusOf(error) === 416 && position === 0 && (await this.head(Key));
      return empty ? { object: empty, bytes: Buffer.alloc(0) } : this.failed('read', Key)(error);
    }
  }

  async put(Key: string, Body: Buffer): Promise<void> {
    await this.s3.putObject({ Bucket: this.name, Key, Body }, this.options).catch(this.failed('write', Key));
  }

  async upload(Key: string, content: Spooled): Promise<void> {
    if (content.size <= PART_BYTES) return this.put(Key, content.read(0, content.size));
    const { s3, options } = this;
    const { UploadId } = await s3
      .createMultipartUpload({ Bucket: this.name, Key }, options)
      .catch(this.failed('write', Key));
    const upload = { Bucket: this.name, Key, UploadId };
    const limit = pLimit(PARTS_AT_ONCE);
    let failure: unknown;
    const send = async (PartNumber: number): Promise<CompletedPart> => {
      if (failure) throw failure;
      const Body = content.read((PartNumber - 1) * PART_BYTES, PART_BYTES);
      const { ETag } = await s3.uploadPart({ ...upload, PartNumber, Body }, options).catch((error) => {
        failure = error;
        throw error;
      });
      return { PartNumber, ETag };
    };
    try {
      const count = Math.ceil(content.size / PART_BYTES);
      const Parts = await settleAll(Array.from({ length: count }, (_, index) => limit(send, index + 1)));
      await s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } }, options);
    } catch (error) {
      await s3.abortMultipartUpload(upload, options).catch(() => undefined);
      this.failed('write', Key)(error);
    }
  }

  /**
   * Aborts the multipart uploads that a crash left unfinished, whose parts are in no listing but are charged for.
   * Errors are ignored, since the credentials may not allow this.
   */
  async abortUploads(Prefix: string): Promise<void> {
    try {
      const { Uploads = [] } = await this.s3.listMultipartUploads({ Bucket: this.name, Prefix }, this.options);
      for (const { Key, UploadId } of Uploads) {
        await this.s3.abortMultipartUpload({ Bucket: this.name, Key, UploadId }, this.options);
      }
    } catch {}
  }

  async copy(from: string, Key: string): Promise<void> {
    const CopySource = `${this.name}/${from.split('/').map(encodeURIComponent).join('/')}`;
    await this.s3.copyObject({ Bucket: this.name, Key, CopySource }, this.options).catch(this.failed('write', Key));
  }

  async delete(Key: string): Promise<void> {
    await this.s3.deleteObject({ Bucket: this.name, Key }, this.options).catch(this.failed('delete', Key));
  }

  private get service(): Localizable {
    return serviceName('S3', this.settings);
  }

  private failed(verb: keyof typeof ACTIONS, key: string): (error: unknown) => never {
    return (error) => {
      const address = `s3://${this.name}/${key}`;
      const coded = (code: string, message: Localizable): WeirError => Object.assign(new WeirError(message), { code });
      switch (nameOf(error)) {
        case 'NoSuchBucket':
          throw new WeirError(messages.bucketMissing({ service: this.service, name: this.name }));
        case 'NoSuchKey':
          throw coded('ENOENT', messages.objectMissing({ address }));
        case 'InvalidObjectState':
          throw coded('EACCES', messages.objectArchived({ address }));
        case 'PreconditionFailed':
          throw new TransientError(messages.objectReplaced({ address }));
        default:
          throw awsError(error, this.service, ACTIONS[verb]({ address }), this.settings);
      }
    };
  }
}
