import { codeOf, messageOf, TransientError, WeirError } from '../../shared/errors.ts';
import { isNetworkError } from '../support/network-errors.ts';

/** SQLSTATEs: a broken connection, a lost race, too few connections or too little memory, a lock, a shutdown. */
const PASSING_STATE = /^(08(?!P01)...|40001|40P01|53200|53300|55P03|57014|57P0[1235]|25P03)$/;
/** How the client library words a lost or silent connection, for which it has no code. */
const DROPPED = /^(Connection terminated|timeout expired|Query read timeout|Client (has encountered|was closed))/;

const REMEDIES: [pattern: RegExp, remedy: string][] = [
  [/^28...:/, 'Check the user in "url", the password, and "sslmode".'],
  [/^3D000:/, 'Create it with createdb, or correct "url".'],
  [/^3F000:/, 'Create the schema, or correct "table".'],
  [/^42P01:/, 'Check its name, capitals included, and its schema.'],
  [/^42601:/, '"query" must be one SELECT that changes nothing.'],
  [/^25006:/, 'A "query" must be one SELECT that changes nothing, and an output needs a server that is not read-only.'],
  [/^42501:/, 'Grant that right, or log in as a user who has it.'],
  [/^23505:/, 'To update such rows, name those columns in "key".'],
  [/^2[23]...:/, 'Change the records to fit the table, or the table to fit them.'],
  [/^53100:/, "Free some space on the server's disk."],
  [/^[A-Z_]*CERT[A-Z_]*:|^UNABLE_TO_/, 'Add "sslrootcert=FILE" to "url", naming the certificate to trust.'],
  [/does not support SSL/, 'Take "sslmode" out of "url", or turn SSL on in the server.'],
];

/** `server` is the host and port. Neither the server's messages nor the library's hold the password. */
export function explain(server: string, error: unknown): WeirError {
  if (error instanceof WeirError) return error;
  const code = codeOf(error) ?? '';
  const message = messageOf(error).replace(/\.$/, '');
  if (isNetworkError(error) || DROPPED.test(message)) {
    const cause = isNetworkError(error) ? code : message;
    return new TransientError(`cannot reach Postgres at ${server} (${cause}). Check that it runs, and check "url".`);
  }
  if (PASSING_STATE.test(code)) return new TransientError(`Postgres at ${server}: ${message}.`);
  if (/password must be a (non-empty )?string/.test(message)) {
    return new WeirError(`Postgres at ${server} asks for a password. Add "password": { "env": "NAME" }.`);
  }
  const remedy = REMEDIES.find(([pattern]) => pattern.test(`${code}: ${message}`))?.[1];
  return new WeirError(`Postgres at ${server}: ${message}.${remedy ? ` ${remedy}` : ''}`);
}
