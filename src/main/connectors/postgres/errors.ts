import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/postgres.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { isNetworkError } from '../support/network-errors.ts';

/**
 * The SQLSTATEs that are worth a retry: a broken connection, a serialization failure or deadlock, too many connections
 * or too little memory, a timeout, and a shutdown.
 */
const TRANSIENT_STATE = /^(08(?!P01)...|40001|40P01|53200|53300|55P03|57014|57P0[1235]|25P03)$/;
/** How the client library words a lost or silent connection, for which it has no code. */
const DROPPED = /^(Connection terminated|timeout expired|Query read timeout|Client (has encountered|was closed))/;

const REMEDIES: [pattern: RegExp, remedy: Localizable][] = [
  [/^28...:/, messages.checkLogin],
  [/^3D000:/, messages.createDatabase],
  [/^3F000:/, messages.createSchema],
  [/^42P01:/, messages.checkTableName],
  [/^42601:/, messages.notOneSelect],
  [/^25006:/, messages.readOnly],
  [/^42501:/, messages.grantRight],
  [/^23505:/, messages.setKey],
  [/^2[23]...:/, messages.fitRecords],
  [/^53100:/, messages.freeSpace],
  [/^[A-Z_]*CERT[A-Z_]*:|^UNABLE_TO_/, messages.trustCertificate],
  [/does not support SSL/, messages.sslUnsupported],
];

/** One of the server's errors, to which the writer has added the column of the value that could not be parsed. */
export interface ColumnError {
  unparsedColumn?: string;
}

/** `server` is the host and port. Neither the server's messages nor the library's hold the password. */
export function explain(server: Localizable, error: unknown): WeirError {
  if (error instanceof WeirError) return error;
  const code = codeOf(error) ?? '';
  const message = messageOf(error).replace(/\.$/, '');
  if (isNetworkError(error) || DROPPED.test(message)) {
    const cause = isNetworkError(error) ? code : message;
    return new TransientError(messages.unreachable({ server, cause }));
  }
  const { unparsedColumn: column } = (error ?? {}) as ColumnError;
  const failure = column ? messages.failedInColumn({ server, column, message }) : messages.failed({ server, message });
  if (TRANSIENT_STATE.test(code)) return new TransientError(failure);
  if (/password must be a (non-empty )?string/.test(message)) {
    return new WeirError(messages.passwordNeeded({ server }));
  }
  const remedy = REMEDIES.find(([pattern]) => pattern.test(`${code}: ${message}`))?.[1];
  return new WeirError(sentences(failure, remedy));
}
