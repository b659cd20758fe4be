import type { Localizable } from '../messages/message.ts';

export const SASL_MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'] as const;
export type SaslMechanism = (typeof SASL_MECHANISMS)[number];

/** How to reach a cluster, as kept in the data folder. It names files and environment variables, and holds no secret. */
export interface SavedConnection {
  name: string;
  brokers: string[];
  /** Present, even if empty, when the cluster speaks TLS. The files are PEM. */
  tls?: { caFile?: string; certFile?: string; keyFile?: string; passphraseEnv?: string; verifyHostname?: boolean };
  sasl?: { mechanism: SaslMechanism; username: string; passwordEnv: string };
}

/** In the order in which a connection goes through them. */
// Not a message: these are keys, for which the window has labels.
export const CONNECTION_STEPS = ['DNS', 'TCP', 'TLS', 'Kafka', 'login', 'advertised listener'] as const;
export type ConnectionStep = (typeof CONNECTION_STEPS)[number];

export interface ConnectionReport {
  /** The steps that went well, in order. Those that the connection does not use are left out. */
  passed: ConnectionStep[];
  failed?: ConnectionStep;
  /** What the test found, or the cause of the failure and how to fix it. */
  message: Localizable;
}
