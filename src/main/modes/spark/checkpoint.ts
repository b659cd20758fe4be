import { isDeepStrictEqual } from 'node:util';
import { decodeValue } from '../../formats/values/reader.ts';
import { InputError } from '../../shared/errors.ts';
import type { StageShape } from './graph.ts';

// What Weir keeps in Spark's checkpoint, besides state. It is a stored format.

export const CHECKPOINT_FORMAT = 1;

/** Fixed when the checkpoint is made. */
export interface About {
  format: number;
  token: string;
  interval: number;
  /** Into how many partitions keys are divided. */
  cores: number;
  /** `reads` is the identity of one of Spark's own streams. */
  stages: (StageShape & { reads?: unknown })[];
}

export interface Recalled {
  about: About;
  /** High marks after the last batch that was done, by node id. */
  marks: Map<string, number>;
  /** Of the sources that Weir plans, by node id. */
  positions: Map<string, unknown>;
}

/** Reads the runner's answer to `recall`. */
export function readRecalled([sealed, memo, ...held]: Buffer[]): Recalled | undefined {
  if (!sealed) return undefined;
  const about: About = JSON.parse(String(sealed));
  if (about.format > CHECKPOINT_FORMAT) throw new InputError("Spark's checkpoint is from a newer Weir. Use that one.");
  const positions = about.stages.flatMap(({ id }, stage) =>
    held[stage]!.length > 0 ? [[id, decodeValue(held[stage]!)] as const] : [],
  );
  const marks = memo!.length > 0 ? (decodeValue(memo!) as Recalled['marks']) : new Map();
  return { about, marks, positions: new Map(positions) };
}

function differenceOf(saved: About, now: About): string | undefined {
  if (saved.interval !== now.interval) return '"batchInterval" has changed';
  const lacking = (one: About, other: About): string | undefined =>
    one.stages.find(({ id }) => !other.stages.some((stage) => stage.id === id))?.id;
  const [added, removed] = [lacking(now, saved), lacking(saved, now)];
  if (added !== undefined) return `node "${added}" is new`;
  if (removed !== undefined) return `node "${removed}" is gone`;
  const changed = now.stages.find(
    (stage, at) => !isDeepStrictEqual(JSON.parse(JSON.stringify(stage)), saved.stages[at]),
  );
  return changed && `node "${changed.id}" has changed in what it reads or keeps`;
}

/** The checkpoint holds the graph, and Spark can go on from it only with that one. */
export function assertSameGraph(saved: About, now: About, folder: string): void {
  const difference = differenceOf(saved, now);
  if (difference === undefined) return;
  throw new InputError(
    `Spark's checkpoint in ${folder} does not fit this pipeline: ${difference}. Undo that, or start over with --fresh.`,
  );
}
