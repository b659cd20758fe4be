import type { SaslMechanism } from '../../../shared/topics/kafka-connection.ts';

/** All that it takes to reach a cluster, secrets included. It lives in memory only. */
export interface KafkaConnection {
  /** As `parseBrokers` gives them. */
  brokers: string[];
  /** Certificates and the key are PEM text. Without `ca`, the authorities that Node trusts are used. */
  tls?: { ca?: string; cert?: string; key?: string; passphrase?: string; verifyHostname?: boolean };
  sasl?: { mechanism: SaslMechanism; username: string; password: string };
}
