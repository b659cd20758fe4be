import { type GetRecordsOutput, type GetShardIteratorInput, Kinesis, type Shard } from '@aws-sdk/client-kinesis';
import { TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/kinesis.ts';
import { awsClient, serviceName } from '../aws/client.ts';
import { awsError, isThrottled, nameOf } from '../aws/errors.ts';
import type { KinesisSettings } from './settings.ts';

const HOUR = 3_600_000;
/** A Date header is in whole seconds. */
const SECOND = 1000;

export interface StreamInfo {
  arn: string;
  /** Tells apart the streams that have had one name. */
  created: number;
  retention: number;
  /** How far the service's clock is ahead of this one. 0 unless they are seen to differ. */
  skew: number;
}

export type IteratorStart = Pick<GetShardIteratorInput, 'ShardIteratorType' | 'StartingSequenceNumber' | 'Timestamp'>;

export class Throttled extends TransientError {}
export class IteratorExpired extends TransientError {}

/** The requests that Weir makes of one stream. Each is tried once, and its errors are explained. */
export class Stream {
  private readonly kinesis: Kinesis;
  private readonly settings: KinesisSettings;
  private readonly streamId: { StreamARN?: string; StreamName?: string };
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
    this.streamId = stream.startsWith('arn:') ? { StreamARN: stream } : { StreamName: stream };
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

  async describe(): Promise<StreamInfo> {
    const asked = Date.now();
    const answer = await this.kinesis.describeStreamSummary(this.streamId, this.options).catch(this.failed);
    const summary = answer.StreamDescriptionSummary ?? (await this.failed({ $metadata: answer.$metadata }));
    if (summary.StreamStatus === 'CREATING' || summary.StreamStatus === 'DELETING') {
      const explain = summary.StreamStatus === 'CREATING' ? messages.beingCreated : messages.beingDeleted;
      throw new TransientError(explain({ stream: this.settings.stream }));
    }
    const serverTime = Date.parse(this.date ?? '');
    return {
      arn: summary.StreamARN!,
      created: summary.StreamCreationTimestamp?.getTime() ?? 0,
      retention: (summary.RetentionPeriodHours ?? 24) * HOUR,
      skew: serverTime > Date.now() || serverTime + SECOND < asked ? serverTime - Date.now() : 0,
    };
  }

  /** Closed shards are listed until their records expire. A later page is asked for by its token alone. */
  async shards(): Promise<Shard[]> {
    const shards: Shard[] = [];
    let NextToken: string | undefined;
    do {
      const request = NextToken ? { NextToken, StreamARN: this.streamId.StreamARN } : this.streamId;
      const page = await this.kinesis.listShards(request, this.options).catch(this.failed);
      shards.push(...(page.Shards ?? []));
      NextToken = page.NextToken;
    } while (NextToken);
    return shards;
  }

  async iterator(ShardId: string, start: IteratorStart): Promise<string | undefined> {
    const request = { ...this.streamId, ShardId, ...start };
    return (await this.kinesis.getShardIterator(request, this.options).catch(this.failed)).ShardIterator;
  }

  records(ShardIterator: string, Limit: number): Promise<GetRecordsOutput> {
    const request = { ShardIterator, Limit, StreamARN: this.streamId.StreamARN };
    return this.kinesis.getRecords(request, this.options).catch(this.failed);
  }

  close(): void {
    this.kinesis.destroy();
  }

  private readonly failed = async (error: unknown): Promise<never> => {
    const { settings } = this;
    const service = serviceName('Kinesis', settings);
    if (nameOf(error) === 'ResourceNotFoundException') {
      const region = await this.kinesis.config.region();
      throw new TransientError(messages.streamMissing({ service, stream: settings.stream, region }));
    }
    if (nameOf(error) === 'ExpiredIteratorException') throw new IteratorExpired(messages.iteratorExpired);
    const explained = awsError(error, service, messages.readStream({ stream: settings.stream }), settings);
    if (isThrottled(error)) throw new Throttled(explained.reason);
    throw explained;
  };
}
