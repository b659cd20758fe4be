import { userInfo } from 'node:os';
import pg, { type Client } from 'pg';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/postgres.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { explain } from './errors.ts';
import type { Login } from './settings.ts';

const CONNECT_TIMEOUT = 10_000;
const QUERY_TIMEOUT = 300_000;

/** A reader sees one snapshot throughout. A writer must see what was committed while it waited for its lock. */
const BEGIN_STATEMENTS = {
  read: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
  write: 'BEGIN ISOLATION LEVEL READ COMMITTED',
};

/**
 * These are set in each transaction, so that they also apply behind a connection pooler. The second timeout frees the
 * locks of a transaction whose client has vanished.
 */
const LOCAL_SETTINGS = `SET LOCAL lock_timeout = '10s'; SET LOCAL idle_in_transaction_session_timeout = '2min';
  SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'`;

function addressOf({ url, password }: Login): string {
  const address = new URL(url);
  if (password !== undefined) address.searchParams.set('password', password);
  if (!address.username && !address.searchParams.has('user') && !process.env.PGUSER) {
    address.searchParams.set('user', userInfo().username);
  }
  // "sslmode=require" then encrypts without verifying, as it does in psql.
  address.searchParams.set('uselibpqcompat', 'true');
  return address.href;
}

/** One connection, made when first needed and again after any failure. */
export class Session {
  private readonly login: Login;
  private readonly signal: AbortSignal;
  private client: Client | undefined;
  /** The host and port, once they are known. */
  server: Localizable = messages.unknownServer;

  constructor(login: Login, signal: AbortSignal) {
    this.login = login;
    this.signal = signal;
    signal.addEventListener('abort', () => this.drop(), { once: true });
  }

  /** Commits if `action` returns. What it throws is explained, and ends the connection, which rolls back. */
  async transaction<Result>(
    mode: keyof typeof BEGIN_STATEMENTS,
    action: (client: Client) => Promise<Result>,
  ): Promise<Result> {
    try {
      const client = this.client ?? (await this.connect());
      await client.query(`${BEGIN_STATEMENTS[mode]}; ${LOCAL_SETTINGS}`);
      const result = await action(client);
      await client.query('COMMIT');
      return result;
    } catch (error) {
      this.drop();
      throw explain(this.server, error);
    }
  }

  async close(): Promise<void> {
    const { client } = this;
    if (!client) return;
    // `end` would wait for ever on a server that has stopped responding.
    const timer = setTimeout(() => this.drop(), 1000);
    await client.end();
    clearTimeout(timer);
  }

  private async connect(): Promise<Client> {
    if (this.signal.aborted) throw new WeirError(messages.runStopped);
    const client = new pg.Client({
      connectionString: addressOf(this.login),
      fallback_application_name: 'weir',
      connectionTimeoutMillis: CONNECT_TIMEOUT,
      query_timeout: QUERY_TIMEOUT,
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
    });
    this.server = `${client.host}:${client.port}`;
    this.client = client;
    client.on('error', () => {
      if (this.client === client) this.drop();
    });
    await client.connect();
    return client;
  }

  private drop(): void {
    this.client?.connection.stream.destroy();
    this.client = undefined;
  }
}
