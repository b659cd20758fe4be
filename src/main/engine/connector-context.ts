import { join } from 'node:path';
import { folderNameOf } from '../base/folder-name.ts';
import type { ConnectorContext } from '../contracts/connector.ts';
import { startReceiverThread } from './receivers/receiver-thread.ts';
import type { EngineHost, PipelineSetup } from './tasks/task.ts';

export function connectorContext(
  { plan, home, dataDir }: Omit<PipelineSetup, 'observing'>,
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
    cores: plan.cores,
    starved: plan.starved !== undefined,
    syncToDisk: plan.syncToDisk,
    interval: plan.interval,
    signal,
    stopping,
    embeddedBroker: () => host.embeddedBroker('kafka'),
    embeddedRegistry: () => host.embeddedBroker('registry'),
    callHost: (request) => host.callHost(request),
    startReceiver: (instance, channel) =>
      startReceiverThread({ plan, home, dataDir, node, instance, channel }, host, stopping),
    notify: (level, text, options) => host.notify(level, text, node, options?.once),
    setStatus: (status) => host.setStatus(node, status),
    print: (text) => host.print(text),
  };
}
