import { join } from 'node:path';
import type { ConnectorContext } from '../core/connector.ts';
import { folderNameOf } from '../core/folder-name.ts';
import { startReceiverThread } from './receivers/receiver-thread.ts';
import type { CoreSetup, EngineHost } from './task.ts';

export function connectorContext(
  { plan, home, dataDir, lent }: Pick<CoreSetup, 'plan' | 'home' | 'dataDir' | 'lent'>,
  node: string,
  host: EngineHost,
  signal: AbortSignal,
  stopping = signal,
): ConnectorContext {
  return {
    pipeline: plan.name,
    node,
    home,
    dataDir: join(dataDir, folderNameOf(node)),
    lent: lent?.get(node),
    cores: plan.cores,
    starved: plan.starved !== undefined,
    syncToDisk: plan.syncToDisk,
    interval: plan.interval,
    signal,
    stopping,
    embeddedBroker: () => host.embeddedBroker(),
    callHost: (request) => host.callHost(request),
    startReceiver: (instance, line) =>
      startReceiverThread({ plan, home, dataDir, node, instance, line }, host, stopping),
    notify: (level, text) => host.notify(level, text, node),
    setStatus: (status) => host.setStatus(node, status),
    print: (text) => host.print(text),
  };
}
