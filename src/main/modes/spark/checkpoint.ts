import { isDeepStrictEqual } from 'node:util';
import { decodeValue } from '../../formats/values/reader.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { StageShape } from './graph.ts';

// What Weir keeps in Spark's checkpoint, besides state. It is a stored format.

export const CHECKPOINT_FORMAT = 1;

/** Fixed when the checkpoint is made. */
export interface CheckpointMetadata {
  format: number;
  token: string;
  interval: number;
  /** Into how many partitions keys are divided. */
  cores: number;
  /** `reads` is the identity of one of Spark's own streams. */
  stages: (StageShape & { reads?: unknown })[];
}

export interface SavedCheckpoint {
  metadata: CheckpointMetadata;
  /** The greatest event times after the last batch that was done, by node id. */
  maxEventTimes: Map<string, number>;
  /** Of the sources that Weir plans, by node id. */
  positions: Map<string, unknown>;
}

/** Reads the runner's answer to `recall`. */
export function readCheckpoint([json, eventTimes, ...savedPositions]: Buffer[]): SavedCheckpoint | undefined {
  if (!json) return undefined;
  const metadata: CheckpointMetadata = JSON.parse(String(json));
  if (metadata.format > CHECKPOINT_FORMAT) throw new InputError(messages.newerCheckpoint);
  const positions = metadata.stages.flatMap(({ id }, stage) =>
    savedPositions[stage]!.length > 0 ? [[id, decodeValue(savedPositions[stage]!)] as const] : [],
  );
  const maxEventTimes =
    eventTimes!.length > 0 ? (decodeValue(eventTimes!) as SavedCheckpoint['maxEventTimes']) : new Map();
  return { metadata, maxEventTimes, positions: new Map(positions) };
}

function differenceOf(saved: CheckpointMetadata, now: CheckpointMetadata): Localizable | undefined {
  if (saved.interval !== now.interval) return messages.intervalChanged;
  const lacking = (one: CheckpointMetadata, other: CheckpointMetadata): string | undefined =>
    one.stages.find(({ id }) => !other.stages.some((stage) => stage.id === id))?.id;
  const [added, removed] = [lacking(now, saved), lacking(saved, now)];
  if (added !== undefined) return messages.nodeAdded({ node: added });
  if (removed !== undefined) return messages.nodeRemoved({ node: removed });
  const changed = now.stages.find(
    (stage, at) => !isDeepStrictEqual(JSON.parse(JSON.stringify(stage)), saved.stages[at]),
  );
  return changed && messages.nodeChanged({ node: changed.id });
}

/** The checkpoint holds the graph, and Spark can go on from it only with that one. */
export function assertSameGraph(saved: CheckpointMetadata, now: CheckpointMetadata, folder: string): void {
  const difference = differenceOf(saved, now);
  if (difference === undefined) return;
  throw new InputError(messages.checkpointUnfit({ folder, difference }));
}
