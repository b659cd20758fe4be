import { choice, integer, list, mustBe, optional, refine, type SettingValues } from '../../shared/pipeline/settings.ts';
import { formatAddress, parseAddress } from '../socket/addresses.ts';
import type { Place } from '../socket/peer-server.ts';
import { hostSetting } from '../socket/settings.ts';
import { maxMessageBytesSetting, payloadSetting } from '../support/payloads.ts';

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

export const flumeSettings = {
  mode: choice(['push', 'pull'], {
    help: "Whether to listen for an agent's Avro sink, or to poll Spark's sink in the agent.",
    default: 'push',
  }),
  host: hostSetting(
    "To push: the address to listen on, where 0.0.0.0 admits other machines. To pull: the agent's host.",
  ),
  port: optional(
    integer({
      help: "The port that the agent's sink names. To push, 0 takes any free one.",
      example: 41414,
      max: 65535,
    }),
  ),
  addresses: optional(
    refine(
      list({
        help: "To pull from several agents, in place of host and port: each one's SparkSink, as host:port.",
        example: ['web1:41415', 'web2:41415'],
      }),
      readSinks,
    ),
  ),
  batchSize: integer({
    help: "To pull: the most events in one poll. Keep it within the channel's transactionCapacity.",
    default: 1000,
    min: 1,
    max: 100_000,
  }),
  format: payloadSetting("How an event's body is read: as UTF-8 text, or as bytes."),
  maxMessageBytes: maxMessageBytesSetting(
    'The largest batch of events, once inflated. A larger one ends its connection.',
  ),
};

export type FlumeSettings = SettingValues<typeof flumeSettings>;

/** Where it listens, or each sink that it polls. */
export function placesOf({ host, port, addresses }: FlumeSettings): Place[] {
  return addresses ?? [{ host, port: port! }];
}

export function portAdvice(free: number): string {
  return `use port ${free}, which is free, here and in the agent's sink`;
}
