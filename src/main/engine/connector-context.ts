import { join } from 'node:path';
import type { ConnectorContext } from '../core/connector.ts';
import { folderNameOf } from '../core/folder-name.ts';
import type { CoreSetup, EngineHost } from './task.ts';

export function connectorContext(
  { plan, home, dataDir }: Pick<CoreSetup, 'plan' | 'home' | 'dataDir'>,
  node: string,
  host: EngineHost,
  signal: AbortSignal,
): ConnectorContext {
  return {
    pipeline: plan.name,
    node,
    home,
    dataDir: join(dataDir, folderNameOf(node)),
    cores: plan.cores,
    interval: plan.interval,
    signal,
    embeddedBroker: () => host.embeddedBroker(),
    callHost: (request) => host.callHost(request),
    notify: (level, text) => host.notify(level, text, node),
    setStatus: (status) => host.setStatus(node, status),
    print: (text) => host.print(text),
  };
}
