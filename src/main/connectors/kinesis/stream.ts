import { type GetRecordsOutput, type GetShardIteratorInput, Kinesis, type Shard } from '@aws-sdk/client-kinesis';
import { TransientError } from '../../shared/errors.ts';
import { awsClient, serviceName } from '../aws/client.ts';
import { awsError, isThrottled, nameOf } from '../aws/errors.ts';
import type { KinesisSettings } from './settings.ts';

const HOUR = 3_600_000;
/** A Date header is in whole seconds. */
const SECOND = 1000;

export interface StreamFacts {
  arn: string;
  /** Tells apart the streams that have had one name. */
  created: number;
  retention: number;
  /** How far the service's clock is ahead of this one. 0 unless they are seen to differ. */
  skew: number;
}

export type ShardPlace = Pick<GetShardIteratorInput, 'ShardIteratorType' | 'StartingSequenceNumber' | 'Timestamp'>;

export class Throttled extends TransientError {}
export class IteratorExpired extends TransientError {}

/** The requests that Weir makes of one stream. Each is tried once, and its errors are explained. */
export class Stream {
  private readonly kinesis: Kinesis;
  private readonly settings: KinesisSettings;
  private readonly naming: { StreamARN?: string; StreamName?: string };
  private readonly options: { abortSignal: AbortSignal };
  private date: string | undefined;

  static async open(settings: KinesisSettings, signal: AbortSignal): Promise<Stream> {
    const region = settings.region ?? settings.stream.split(':')[3];
    const kinesis = await awsClient({ ...settings, region }, (options) => new Kinesis({ ...options, maxAttempts: 1 }));
    return new Stream(kinesis, settings, signal);
  }

  private constructor(kinesis: Kinesis, settings: KinesisSettings, abortSignal: AbortSignal) {
    const { stream } = settings;
    this.kinesis = kinesis;
    this.settings = settings;
    this.naming = stream.startsWith('arn:') ? { StreamARN: stream } : { StreamName: stream };
    this.options = { abortSignal };
    kinesis.middlewareStack.add(
      (next) => async (call) => {
        const result = await next(call);
        this.date = (result.response as { headers: Record<string, string> }).headers.date;
        return result;
      },
      { step: 'initialize' },
    );
  }

  async describe(): Promise<StreamFacts> {
    const asked = Date.now();
    const answer = await this.kinesis.describeStreamSummary(this.naming, this.options).catch(this.failed);
    const summary = answer.StreamDescriptionSummary ?? (await this.failed({ $metadata: answer.$metadata }));
    if (summary.StreamStatus === 'CREATING' || summary.StreamStatus === 'DELETING') {
      const step = summary.StreamStatus === 'CREATING' ? 'created' : 'deleted';
      throw new TransientError(`the stream "${this.settings.stream}" is being ${step}.`);
    }
    const theirs = Date.parse(this.date ?? '');
    return {
      arn: summary.StreamARN!,
      created: summary.StreamCreationTimestamp?.getTime() ?? 0,
      retention: (summary.RetentionPeriodHours ?? 24) * HOUR,
      skew: theirs > Date.now() || theirs + SECOND < asked ? theirs - Date.now() : 0,
    };
  }

  /** Closed shards are listed until their records expire. A later page is asked for by its token alone. */
  async shards(): Promise<Shard[]> {
    const shards: Shard[] = [];
    let NextToken: string | undefined;
    do {
      const request = NextToken ? { NextToken, StreamARN: this.naming.StreamARN } : this.naming;
      const page = await this.kinesis.listShards(request, this.options).catch(this.failed);
      shards.push(...(page.Shards ?? []));
      NextToken = page.NextToken;
    } while (NextToken);
    return shards;
  }

  async iterator(ShardId: string, place: ShardPlace): Promise<string | undefined> {
    const request = { ...this.naming, ShardId, ...place };
    return (await this.kinesis.getShardIterator(request, this.options).catch(this.failed)).ShardIterator;
  }

  records(ShardIterator: string, Limit: number): Promise<GetRecordsOutput> {
    const request = { ShardIterator, Limit, StreamARN: this.naming.StreamARN };
    return this.kinesis.getRecords(request, this.options).catch(this.failed);
  }

  close(): void {
    this.kinesis.destroy();
  }

  private readonly failed = async (error: unknown): Promise<never> => {
    const { settings } = this;
    const service = serviceName('Kinesis', settings);
    if (nameOf(error) === 'ResourceNotFoundException') {
      const missing = `${service} has no stream named "${settings.stream}" in ${await this.kinesis.config.region()}.`;
      throw new TransientError(`${missing} Create it, or check "stream" and "region".`);
    }
    if (nameOf(error) === 'ExpiredIteratorException') throw new IteratorExpired('a shard iterator has expired.');
    const explained = awsError(error, service, `read "${settings.stream}"`, settings);
    if (isThrottled(error)) throw new Throttled(explained.message);
    throw explained;
  };
}
