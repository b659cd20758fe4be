import type { ReceiverChannel, ReceiverHandle } from '../../contracts/connector.ts';
import type { ReceiverSpec } from '../../contracts/receiver-spec.ts';
import type { SourceSpec } from '../../contracts/source.ts';
import type { SettingsSpec, SettingValues } from '../../shared/pipeline/settings.ts';
import { logReader } from './log-reader.ts';
import type { LogPosition, LogRange } from './receiver-log.ts';
import { ReceiverSource } from './receiver-source.ts';

export type ReceiverSourceSpec = SourceSpec<SettingsSpec, LogRange[], LogPosition> & { receiver: ReceiverSpec };

/** To the rest of the engine, a receiver is a source that reads the receiver's write-ahead log. */
export function asSource(receiver: ReceiverSpec): ReceiverSourceSpec {
  const instances = (settings: SettingValues<SettingsSpec>): number => receiver.instances?.(settings) ?? 1;
  return {
    ...receiver,
    kind: 'source',
    receiver,
    rereadable: false,
    receivers: receiver.receivers ?? instances,
    open(settings, context, saved) {
      const options = {
        instances: instances(settings),
        sync: !String(settings.storageLevel).startsWith('MEMORY_ONLY'),
        startsBehind: receiver.startsBehind ?? false,
        launch: (instance: number, channel: ReceiverChannel): ReceiverHandle =>
          'startElsewhere' in receiver
            ? receiver.startElsewhere(context, channel)
            : context.startReceiver(instance, channel),
      };
      return new ReceiverSource(options, context, saved).open();
    },
    reader: async (settings, context) => logReader(context.dataDir, await receiver.decoder?.(settings, context)),
  };
}
