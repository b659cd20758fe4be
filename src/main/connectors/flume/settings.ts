import { integer, list, mustBe, refine, type SettingValues } from '../../shared/settings.ts';
import { maxMessageBytesSetting, payloadSetting } from '../payloads.ts';
import { formatAddress, parseAddress } from '../socket/addresses.ts';
import type { Place } from '../socket/peer-server.ts';
import { hostSetting } from '../socket/settings.ts';

const MOST_SINKS = 16;

function readSinks(written: string[]): Place[] {
  const places = written.map((address) => {
    const place = parseAddress(address);
    return place?.port ? place : mustBe('addresses, each as host:port', address, 'Write it like ["localhost:41415"].');
  });
  const distinct = [...new Map(places.map((place) => [formatAddress(place.host, place.port), place])).values()];
  if (distinct.length <= MOST_SINKS) return distinct;
  return mustBe(`at most ${MOST_SINKS} addresses`, written, 'Share them out among nodes, and join those by union.');
}

const eventSettings = {
  format: payloadSetting("How an event's body is read: as UTF-8 text, or as bytes."),
  maxMessageBytes: maxMessageBytesSetting(
    'The largest batch of events, once inflated. A larger one ends its connection.',
  ),
};

export const pushSettings = {
  host: hostSetting('The address to listen on: 0.0.0.0 admits other machines.'),
  port: integer({
    help: "The port that the agent's Avro sink names. 0 takes any free one.",
    example: 41414,
    max: 65535,
  }),
  ...eventSettings,
};

export const pollingSettings = {
  addresses: refine(list({ help: "Each agent's SparkSink, as host:port.", example: ['localhost:41415'] }), readSinks),
  batchSize: integer({
    help: "The most events in one poll. Keep it within the channel's transactionCapacity.",
    default: 1000,
    min: 1,
    max: 100_000,
  }),
  ...eventSettings,
};

export type PushSettings = SettingValues<typeof pushSettings>;
export type PollingSettings = SettingValues<typeof pollingSettings>;

export function portAdvice(free: number): string {
  return `use port ${free}, which is free, here and in the agent's sink`;
}
