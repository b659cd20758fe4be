import { Plus } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { SocketServerInfo } from '../../../main/shared/contract/sockets.ts';
import { call, on, useConnection } from '../../api/bridge.ts';
import { attempt } from '../../state/workspace.ts';
import { IconButton } from '../../ui/button.tsx';
import { SideRow, SideSection } from '../../ui/side-section.tsx';
import { useCommands } from '../commands/registry.ts';
import { addConsole } from '../console/consoles.ts';
import { messages } from './messages.ts';

const USUAL_PORT = 9999;
const SHOWN_CLIENTS = 5;

function portOf({ address }: SocketServerInfo): number {
  return Number(address.slice(address.lastIndexOf(':') + 1));
}

function useServers(): SocketServerInfo[] {
  const connected = useConnection() === 'connected';
  const [servers, setServers] = useState<SocketServerInfo[]>([]);
  useEffect(() => {
    if (!connected) return;
    void attempt(async () => setServers(await call('sockets.list', {})));
    return on('sockets.changed', setServers);
  }, [connected]);
  return connected ? servers : [];
}

function startServer(running: SocketServerInfo[]): void {
  const { session, view } = addConsole('left');
  let port = USUAL_PORT;
  while (running.some((server) => portOf(server) === port)) port++;
  session.start(`nc -lk ${port}`);
  view.focus();
}

function ServerRows({ server }: { server: SocketServerInfo }): ReactNode {
  const { command, address, clients, waiting } = server;
  return (
    <>
      <SideRow
        label={`${command} :${portOf(server)}`}
        detail={waiting > 0 ? messages.waiting(waiting) : messages.clients(clients.length)}
        tooltip={messages.server(command, address)}
      />
      {clients.slice(0, SHOWN_CLIENTS).map((client) => (
        <SideRow key={client} label={messages.client(client)} tooltip={messages.connected(client)} />
      ))}
      {clients.length > SHOWN_CLIENTS && <SideRow label={messages.more(clients.length - SHOWN_CLIENTS)} />}
    </>
  );
}

export function SocketsSection(): ReactNode {
  const servers = useServers();
  useCommands([{ id: 'socket-server', title: messages.start, menu: 'run', run: () => startServer(servers) }]);
  return (
    <SideSection
      title={messages.sockets}
      hint={servers.length === 0 ? messages.none : undefined}
      action={<IconButton icon={Plus} label={messages.start} onClick={() => startServer(servers)} />}
    >
      {servers.map((server) => (
        <ServerRows key={server.address} server={server} />
      ))}
    </SideSection>
  );
}
