import { choice, type Setting, type SettingsSpec, type SettingValues } from '../shared/pipeline/settings.ts';
import type { ConnectorContext, MaybePromise, ReceiverChannel, ReceiverHandle } from './connector.ts';
import type { NodeSpec } from './node-spec.ts';
import type { Receiver } from './receiver.ts';
import type { SourceSpec, SplitOutput } from './source.ts';
import { STORAGE_LEVELS } from './storage-levels.ts';

const storageLevel: Setting<string> = choice(STORAGE_LEVELS, {
  help: "Spark's storage level. Every level is written ahead to the log, and so survives a crash. The MEMORY_ONLY levels do not wait for the disk before a block counts as stored, so a power cut can lose one. One machine keeps no replica.",
  default: 'MEMORY_AND_DISK_SER_2',
});

const GUARANTEES = {
  reliable:
    'A reliable receiver: it acknowledges records only once they are stored, so a crash loses none, and may repeat the last few.',
  unreliable:
    'An unreliable receiver: nothing is acknowledged, so what is on its way during a crash is lost. What was stored is processed exactly once.',
  'by its code':
    'It is reliable if its code acknowledges a block only once `store` has resolved. What was stored is processed exactly once.',
};

/** Makes the records of what `storeEncoded` was given: exactly as many, emitted or rejected, as it was told. */
export type BlockDecoder = (bytes: Buffer, format: string, output: SplitOutput) => void;

interface ReceiverType<Spec extends SettingsSpec>
  extends NodeSpec<Spec>,
    Pick<SourceSpec<Spec>, 'peek' | 'receivers' | 'lineReader' | 'testConnection' | 'spark'> {
  /** Whether it acknowledges upstream only what is stored. */
  reliability: keyof typeof GUARANTEES;
  /** How many receivers the node runs. One by default. */
  instances?(settings: SettingValues<Spec>): number;
  /** Whether it counts as behind until it calls `setCaughtUp(true)`. */
  startsBehind?: boolean;
  /** Whether it says itself when it is well, by `setStatus`. Otherwise it shows as "Receiving" while it runs. */
  ownStatus?: boolean;
  /** For a receiver that calls `storeEncoded`. Called once on each core. */
  decoder?(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<BlockDecoder>;
}

type Placement<Spec extends SettingsSpec> =
  | {
      /** Called on the receiver's own thread, and again if that dies. An error at the first call fails the start. */
      create(settings: SettingValues<Spec>, context: ConnectorContext, instance: number): MaybePromise<Receiver>;
    }
  | {
      /** Called on the driver's thread, for a receiver that runs somewhere else. */
      startElsewhere(context: ConnectorContext, line: ReceiverChannel): ReceiverHandle;
    };

export type ReceiverSpec = ReceiverType<SettingsSpec> & Placement<SettingsSpec> & { kind: 'receiver' };

/** Declares a receiver's node type, and adds `storageLevel` to its settings. The catalog makes a source of it. */
export function defineReceiver<Spec extends SettingsSpec>(
  declared: ReceiverType<Spec> & Placement<Spec>,
): ReceiverSpec & { settings: Spec & { storageLevel: typeof storageLevel } } {
  return {
    ...(declared as ReceiverType<SettingsSpec> & Placement<SettingsSpec>),
    kind: 'receiver',
    details: [declared.details, GUARANTEES[declared.reliability]].filter(Boolean).join('\n\n'),
    settings: { ...declared.settings, storageLevel },
  };
}
