import type { Socket } from 'node:net';
import { reasonOf } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/broker.ts';
import { answer } from './apis/index.ts';
import { Cluster } from './cluster.ts';
import { type Notify, noticeFile } from './notices.ts';
import { serveConnection } from './wire/connection.ts';
import { BadRequestError } from './wire/errors.ts';
import { bind, type Listener, type PortChoice } from './wire/listener.ts';

export interface BrokerOptions extends PortChoice {
  folder: string;
}

const MAINTENANCE_INTERVAL_MS = 10_000;

/** Serves the topics in a folder over Kafka's protocol. The caller makes sure that nobody else does. */
export async function startBroker(
  options: BrokerOptions,
  notify: Notify = noticeFile(options.folder),
): Promise<Listener> {
  const cluster = new Cluster(options.folder, notify);

  function dropped(error: unknown): void {
    if (error instanceof BadRequestError) notify(messages.connectionClosed({ reason: reasonOf(error) }));
    else notify(messages.requestFailed({ stack: String(error instanceof Error ? error.stack : error) }));
  }

  function accept(socket: Socket): void {
    const port = socket.localPort!;
    serveConnection(socket, { answer: (frame, closed) => answer(frame, cluster, port, closed), dropped });
  }

  const listener = await bind(options, accept).catch((error) => {
    cluster.close();
    throw error;
  });
  const maintenance = setInterval(() => cluster.runMaintenance(Date.now()), MAINTENANCE_INTERVAL_MS);
  return {
    port: listener.port,
    async close() {
      clearInterval(maintenance);
      await listener.close();
      cluster.close();
    },
  };
}
