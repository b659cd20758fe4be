import { InputError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/kafka.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { quote } from '../../../shared/pipeline/settings.ts';

export interface BrokerAddress {
  host: string;
  port: number;
}

const KAFKA_PORT = 9092;
const ZOOKEEPER_PORT = 2181;
const ADDRESS = /^(?:\[(?<ipv6>[\da-f:.]+(?:%\w+)?)\]|(?<name>[\p{L}\p{N}_.-]+))(?::(?<port>\d+))?(?<path>\/.*)?$/iu;

/** Keeps the fault and the suggestion separate, since a setting's problem shows them separately. */
export class BrokerListError extends InputError {
  readonly fault: Localizable;
  readonly suggestion: Localizable;

  constructor(fault: Localizable, suggestion: Localizable) {
    super(messages.badBrokerList({ fault, suggestion }));
    this.fault = fault;
    this.suggestion = suggestion;
  }
}

export function formatAddress({ host, port }: BrokerAddress): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** As in Kafka's own clients, a prefix such as `SSL://` is dropped and does not choose the security. */
export function parseAddress(written: string): BrokerAddress {
  if (written.includes('@')) {
    throw new BrokerListError(messages.addressHasLogin, messages.saveLogin);
  }
  const parts = ADDRESS.exec(written.replace(/^[\w+-]+:\/\//, ''))?.groups;
  const port = Number(parts?.port ?? KAFKA_PORT);
  if (!parts || port < 1 || port > 65535) {
    throw new BrokerListError(messages.notAnAddress({ address: quote(written) }), messages.writeAddress);
  }
  const address = { host: (parts.ipv6 ?? parts.name)!, port };
  if (port === ZOOKEEPER_PORT || (parts.path ?? '/') !== '/') {
    throw new BrokerListError(
      messages.zooKeeperAddress({ address: quote(written) }),
      messages.giveBrokerAddress({ example: formatAddress({ ...address, port: KAFKA_PORT }) }),
    );
  }
  return address;
}

/** Reads brokers separated by commas, semicolons or spaces, and returns a list of `host:port`. */
export function parseBrokers(written: string | readonly string[]): string[] {
  // Compatibility forms include the full-width comma, colon and digits of East Asian keyboards.
  const text = [written].flat().join(',').normalize('NFKC');
  const items = text.replace(/ ?: ?(?=\d)/g, ':').split(/[\s,;、]+/);
  const addresses = items.filter((item) => item !== '').map((item) => formatAddress(parseAddress(item)));
  if (addresses.length === 0) throw new BrokerListError(messages.noAddresses, messages.nameBroker);
  return [...new Set(addresses)];
}
