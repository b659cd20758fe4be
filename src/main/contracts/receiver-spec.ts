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

// Not a message: it is part of a node's `details`, for the reference page.
const GUARANTEES = {
  reliable:
    'A reliable receiver: it acknowledges records only once they are stored, so a crash loses none, and may repeat the last few.',
  unreliable:
    'An unreliable receiver: nothing is acknowledged, so what is on its way during a crash is lost. What was stored is processed exactly once.',
  userDefined:
    'It is reliable if its code acknowledges a block only once `store` has resolved. What was stored is processed exactly once.',
};

/** Decodes the bytes that were passed to `storeEncoded`. It must emit or reject exactly the `count` given there. */
export type BlockDecoder = (bytes: Buffer, format: string, output: SplitOutput) => MaybePromise<void>;

interface ReceiverType<Spec extends SettingsSpec>
  extends NodeSpec<Spec>,
    Pick<SourceSpec<Spec>, 'peek' | 'receivers' | 'lineReader' | 'testConnection'> {
  /** Whether the receiver acknowledges records to their sender only after they are stored. */
  reliability: keyof typeof GUARANTEES;
  /** How many receivers the node runs. One by default. */
  instances?(settings: SettingValues<Spec>): number;
  /** Whether the receiver counts as having a backlog upstream until it calls `setCaughtUp(true)`. */
  startsBehind?: boolean;
  /** Whether the receiver reports its healthy status with `setStatus`. Otherwise it shows "Receiving" while it runs. */
  ownStatus?: boolean;
  /** For a receiver that calls `storeEncoded`. Called once on each core. */
  decoder?(settings: SettingValues<Spec>, context: ConnectorContext): MaybePromise<BlockDecoder>;
}

type Placement<Spec extends SettingsSpec> =
  | {
      /** Called on the receiver's thread, and again if that thread dies. An error in the first call fails the start. */
      create(settings: SettingValues<Spec>, context: ConnectorContext, instance: number): MaybePromise<Receiver>;
    }
  | {
      /** Called on the driver's thread, for a receiver that runs somewhere else. */
      startElsewhere(context: ConnectorContext, channel: ReceiverChannel): ReceiverHandle;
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
