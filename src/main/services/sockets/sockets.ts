import type { PortAdvice } from '../../connectors/socket/addresses.ts';
import type { SocketServerInfo } from '../../shared/contract/sockets.ts';
import { SocketServer, type SocketServerListener } from './socket-server.ts';

export interface ServerOptions {
  command: SocketServerInfo['command'];
  host: string;
  port: number;
  advice: PortAdvice;
}

/** The built-in servers that this process is running. Whoever starts one closes it. */
export class Sockets {
  private readonly servers = new Set<SocketServer>();
  private readonly listeners = new Set<() => void>();

  async serve({ command, advice, ...where }: ServerOptions, listener: SocketServerListener): Promise<SocketServer> {
    const server = new SocketServer(command, listener, (closed) => {
      if (closed) this.servers.delete(server);
      this.changed();
    });
    await server.listen(where, advice);
    this.servers.add(server);
    this.changed();
    return server;
  }

  list(): SocketServerInfo[] {
    return [...this.servers].map(({ info }) => info);
  }

  onChange(listener: () => void): void {
    this.listeners.add(listener);
  }

  private changed(): void {
    for (const listener of this.listeners) listener();
  }
}
