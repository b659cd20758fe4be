import { messages } from '../../shared/messages/catalogs/flume.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { choice, integer, list, mustBe, optional, refine, type SettingValues } from '../../shared/pipeline/settings.ts';
import { formatAddress, type HostPort, parseAddress } from '../socket/addresses.ts';
import { hostSetting } from '../socket/settings.ts';
import { maxMessageBytesSetting, payloadSetting } from '../support/payloads.ts';

const MAX_SINKS = 16;

function readSinks(written: string[]): HostPort[] {
  const endpoints = written.map((address) => {
    const endpoint = parseAddress(address);
    return endpoint?.port ? endpoint : mustBe(messages.hostPortAddresses, address, messages.writeAddresses);
  });
  const distinct = [...new Map(endpoints.map((each) => [formatAddress(each.host, each.port), each])).values()];
  if (distinct.length <= MAX_SINKS) return distinct;
  return mustBe(messages.atMostAddresses({ count: MAX_SINKS }), written, messages.splitAddresses);
}

export const flumeSettings = {
  mode: choice(['push', 'pull'], {
    help: "Whether to listen for an agent's Avro sink, or to poll Spark's sink in the agent.",
    default: 'push',
  }),
  // Not a message: it is the help of a setting.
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
  // Not a message: it is the help of a setting.
  format: payloadSetting("How an event's body is read: as UTF-8 text, as JSON, or as bytes."),
  // Not a message: it is the help of a setting.
  maxMessageBytes: maxMessageBytesSetting(
    'The largest batch of events, once inflated. A larger one ends its connection.',
  ),
};

export type FlumeSettings = SettingValues<typeof flumeSettings>;

/** The address that the node listens on, or that of each sink that it polls. */
export function endpointsOf({ host, port, addresses }: FlumeSettings): HostPort[] {
  return addresses ?? [{ host, port: port! }];
}

export function portAdvice(port: number): Localizable {
  return messages.switchToFreePort({ port });
}
