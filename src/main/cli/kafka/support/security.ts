import { resolve } from 'node:path';
import type { KafkaConnection } from '../../../connectors/kafka/connections/connection.ts';
import { InputError } from '../../../shared/errors.ts';
import { SASL_MECHANISMS } from '../../../shared/topics/kafka-connection.ts';
import type { Properties } from './options.ts';

const PROTOCOLS = ['PLAINTEXT', 'SSL', 'SASL_PLAINTEXT', 'SASL_SSL'] as const;

async function readTls(properties: Properties, cwd: string): Promise<KafkaConnection['tls']> {
  const { readPem } = await import('../../../connectors/kafka/connections/saved-connections.ts');
  const store = (kind: string): string | undefined => {
    const name = `ssl.${kind}.location`;
    const path = properties.text(name)?.trim();
    properties.choice(`ssl.${kind}.type`, ['PEM', 'JKS', 'PKCS12']);
    return path && readPem(resolve(cwd, path), name);
  };
  // Kafka takes a PEM text on one line, and Node does not.
  const inline = (name: string): string | undefined =>
    properties.text(name)?.replace(/\s*(-----[A-Z\d ]+-----)\s*/g, '\n$1\n');
  const own = store('keystore');
  return {
    ca: store('truststore') ?? inline('ssl.truststore.certificates'),
    cert: own ?? inline('ssl.keystore.certificate.chain'),
    key: own ?? inline('ssl.keystore.key'),
    passphrase: properties.text('ssl.key.password'),
    verifyHostname: properties.text('ssl.endpoint.identification.algorithm')?.trim() !== '',
  };
}

/** No message repeats the line, which holds the password. */
function readLogin(properties: Properties): KafkaConnection['sasl'] {
  const mechanism = properties.choice('sasl.mechanism', SASL_MECHANISMS);
  if (!mechanism) throw new InputError(`A SASL login needs sasl.mechanism. Use one of: ${SASL_MECHANISMS.join(', ')}.`);
  const entries = (properties.text('sasl.jaas.config') ?? '').matchAll(
    /(\w+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^\s;]+))/g,
  );
  const { username, password } = Object.fromEntries(
    [...entries].map(([, name, double, single, bare]) => [name, (double ?? single ?? bare)!.replace(/\\(.)/g, '$1')]),
  );
  if (username !== undefined && password !== undefined) return { mechanism, username, password };
  throw new InputError('A SASL login needs sasl.jaas.config, with username="…" and password="…" in it.');
}

/** TLS and the login, from the properties that Kafka's own clients take. Undefined for a plain connection. */
export async function readSecurity(
  properties: Properties,
  cwd: string,
): Promise<Pick<KafkaConnection, 'tls' | 'sasl'> | undefined> {
  const protocol = properties.choice('security.protocol', PROTOCOLS) ?? 'PLAINTEXT';
  if (protocol === 'PLAINTEXT') return undefined;
  return {
    tls: protocol.endsWith('SSL') ? await readTls(properties, cwd) : undefined,
    sasl: protocol.startsWith('SASL') ? readLogin(properties) : undefined,
  };
}
