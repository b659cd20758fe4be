import type { DStream, StreamOf } from './dstream.ts';
import type { Settings } from './node-settings.ts';
import type { StorageLevel } from './storage-level.ts';
import type { StreamingContext } from './streaming-context.ts';

export interface FlumeEvent<Body = string> {
  headers: Record<string, string>;
  body: Body;
}

/** With X's other fields, under its own names. */
export interface Post extends Record<string, unknown> {
  id: string;
  /** Epoch milliseconds. */
  time: number | null;
  user: string | null;
  text: string;
}

/** Spark takes a storage level where Weir can take every setting. */
type More<Type extends keyof Settings> = StorageLevel | Settings[Type];

function settingsIn(more: StorageLevel | object | undefined): object | undefined {
  return typeof more === 'string' ? { storageLevel: more } : more;
}

function createPollingStream<Body = string>(
  ssc: StreamingContext,
  host: string,
  port: number,
  more?: More<'flume'>,
): DStream<FlumeEvent<Body>>;
function createPollingStream<Body = string>(
  ssc: StreamingContext,
  addresses: readonly string[],
  more?: More<'flume'>,
): DStream<FlumeEvent<Body>>;
function createPollingStream(
  ssc: StreamingContext,
  where: string | readonly string[],
  ...rest: (number | More<'flume'> | undefined)[]
): DStream<FlumeEvent> {
  const sinks = typeof where === 'string' ? { host: where, port: rest.shift() } : { addresses: where };
  return ssc.source<FlumeEvent>('flume', { ...settingsIn(rest[0] as More<'flume'>), mode: 'pull', ...sinks });
}

export const FlumeUtils = {
  /** Listens for an agent's Avro sink. Compression is found out by itself, so Spark's last argument changes nothing. */
  createStream<Body = string>(
    ssc: StreamingContext,
    host: string,
    port: number,
    more?: More<'flume'>,
    _enableDecompression?: boolean,
  ): DStream<FlumeEvent<Body>> {
    return ssc.source<FlumeEvent<Body>>('flume', { ...settingsIn(more), host, port });
  },

  /** Polls Spark's sink at one host and port, or at each `host:port` of a list. */
  createPollingStream,
};

/** Bahir's methods. `connect` is false to bind, and no topics means every message. */
export const ZeroMQUtils = {
  /** Gives each message as the array of its frames. Bahir's converter is a `flatMap` on this. */
  createStream<Frame = string>(
    ssc: StreamingContext,
    endpoint: string,
    connect: boolean,
    topics: readonly string[] = [],
    more?: More<'zeromq'>,
  ): StreamOf<Frame[]> {
    const prefixes = topics.length > 0 && { topics };
    return ssc.source<Frame[]>('zeromq', { ...settingsIn(more), endpoint, bind: !connect, ...prefixes });
  },

  /** Gives each frame but a message's first, which is its topic. */
  createTextStream(
    ssc: StreamingContext,
    endpoint: string,
    connect: boolean,
    topics: readonly string[] = [],
    more?: More<'zeromq'>,
  ): DStream<string> {
    const messages = ZeroMQUtils.createStream(ssc, endpoint, connect, topics, more);
    return messages.through<string>('flatMap', { fn: 'frames => frames.slice(1)' });
  },
};

export const TwitterUtils = {
  /** `token` names the variable that holds the bearer token. With no keywords, it reads the sampled stream. */
  createStream(
    ssc: StreamingContext,
    token: { env: string } = { env: 'X_BEARER_TOKEN' },
    keywords: readonly string[] = [],
    more?: More<'twitter'>,
  ): DStream<Post> {
    return ssc.source<Post>('twitter', { ...settingsIn(more), token, ...(keywords.length > 0 && { keywords }) });
  },
};
