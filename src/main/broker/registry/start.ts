import { reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/broker.ts';
import { noticeFile } from '../notices.ts';
import { bind, type Listener, type PortChoice } from '../wire/listener.ts';
import type { RegistryServer } from './http.ts';

/** Serves the schemas in a broker's folder. Until the first client connects, it only holds the port. */
export async function startRegistry(folder: string, choice: PortChoice): Promise<Listener> {
  let server: Promise<RegistryServer> | undefined;
  const listener = await bind(choice, async (socket) => {
    socket.on('error', () => socket.destroy());
    try {
      server ??= import('./http.ts').then(({ registryServer }) => registryServer(folder));
      const { accept } = await server;
      if (!socket.destroyed) accept(socket);
    } catch (error) {
      noticeFile(folder)(messages.connectionClosed({ reason: reasonOf(error) }));
      socket.destroy();
    }
  });
  return {
    port: listener.port,
    async close() {
      await listener.close();
      (await server)?.close();
    },
  };
}
