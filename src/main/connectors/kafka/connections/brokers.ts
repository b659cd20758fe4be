import { InputError } from '../../../shared/errors.ts';
import { quote } from '../../../shared/pipeline/settings.ts';

export interface BrokerAddress {
  host: string;
  port: number;
}

const KAFKA_PORT = 9092;
const ZOOKEEPER_PORT = 2181;
const ADDRESS = /^(?:\[(?<ipv6>[\da-f:.]+(?:%\w+)?)\]|(?<name>[\p{L}\p{N}_.-]+))(?::(?<port>\d+))?(?<path>\/.*)?$/iu;

/** Keeps the fault and the way out apart, since a setting's problem shows them apart. */
export class BrokerListError extends InputError {
  readonly fault: string;
  readonly suggestion: string;

  constructor(fault: string, suggestion: string) {
    super(`The broker list ${fault} ${suggestion}`);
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
    throw new BrokerListError('holds a user name or password.', 'Put the login in a saved connection.');
  }
  const parts = ADDRESS.exec(written.replace(/^[\w+-]+:\/\//, ''))?.groups;
  const port = Number(parts?.port ?? KAFKA_PORT);
  if (!parts || port < 1 || port > 65535) {
    throw new BrokerListError(
      `has ${quote(written)}, which is not an address.`,
      'Write each broker as host:port, like "localhost:9092" or "[::1]:9092".',
    );
  }
  const address = { host: (parts.ipv6 ?? parts.name)!, port };
  if (port === ZOOKEEPER_PORT || (parts.path ?? '/') !== '/') {
    throw new BrokerListError(
      `has ${quote(written)}, which is a ZooKeeper address.`,
      `Weir talks to the brokers themselves: give theirs, such as "${formatAddress({ ...address, port: KAFKA_PORT })}".`,
    );
  }
  return address;
}

/** Brokers as people paste them, apart by commas, semicolons or spaces, as a list of `host:port`. */
export function parseBrokers(written: string | readonly string[]): string[] {
  // Compatibility forms include the full-width comma, colon and digits of East Asian keyboards.
  const text = [written].flat().join(',').normalize('NFKC');
  const items = text.replace(/ ?: ?(?=\d)/g, ':').split(/[\s,;、]+/);
  const addresses = items.filter((item) => item !== '').map((item) => formatAddress(parseAddress(item)));
  if (addresses.length === 0) throw new BrokerListError('is empty.', 'Name a broker, like "localhost:9092".');
  return [...new Set(addresses)];
}
