import { z } from 'zod';
import type { Localizable } from '../../../shared/messages/message.ts';
import { CHARTS } from '../../../shared/runs/panel.ts';

// The tables of an exported history. The file holds only table names and rows: the columns and types come from here.

/** Any moment that a `Date` can show. */
const time = z.int().min(0).max(8.64e15);
const count = z.int().min(0);
const span = z.number().min(0);
const id = z.int().min(1);
const name = z.string().max(200);
const bytes = z.instanceof(Uint8Array);
const words = z.array(z.string());

function jsonOf(shape: z.ZodType): z.ZodType {
  return z.string().refine((text) => {
    try {
      return shape.safeParse(JSON.parse(text)).success;
    } catch {
      return false;
    }
  });
}

const view = z.object({
  text: z.string(),
  pair: z.tuple([z.string(), z.string()]).optional(),
  isText: z.literal(true).optional(),
});
const localizable: z.ZodType<Localizable> = z.lazy(() => {
  const value = z.union([localizable, z.number()]);
  const values = z.record(z.string(), z.union([value, z.array(value)]));
  return z.union([z.string(), z.object({ messageId: z.string(), values, english: z.string() })]);
});
const error = z
  .object({ node: name, setting: name, line: count, record: z.string() })
  .partial()
  .extend({ message: localizable });
const panel = z.object({
  batchId: time,
  chart: z.enum(CHARTS),
  title: z.string().optional(),
  records: count,
  figures: z.array(z.tuple([z.string(), z.number().nullable()])).optional(),
  columns: words.optional(),
  rows: z.array(z.array(z.union([z.string(), z.number(), z.boolean(), z.null()]))).optional(),
});
const report = z
  .object({
    read: z.array(localizable),
    lag: z.number(),
    stateSize: count,
    state: z.array(view),
    time: span,
    hotKey: z.object({ key: z.string(), share: span }),
    commit: z.object({ done: z.boolean(), start: z.number().optional(), duration: z.number().optional() }),
    panel,
    receivers: count,
    status: z.object({ state: z.enum(['ok', 'waiting', 'error']), text: localizable }),
    lastError: z.object({ time, text: localizable }),
  })
  .partial()
  .extend({
    fired: z.boolean(),
    input: count,
    output: z.int(),
    rejected: count,
    samples: z.array(view),
    errors: z.array(error),
  });
const detail = z.object({
  nodes: z.record(z.string(), report),
  tasks: z.array(z.object({ node: z.string(), core: count, start: z.number(), duration: z.number() })),
  console: words,
  failure: error.optional(),
  spark: z.object({}).optional(),
});
const document = z.object({
  name,
  nodes: z.array(z.object({ id: name, type: name, inputs: words.optional() })),
  layout: z.record(z.string(), z.object({ x: z.number(), y: z.number() })).optional(),
});

/** In an order in which each table's rows refer only to earlier ones. */
export const TABLES = {
  pipeline: { id: z.literal(1), name: name.min(1).regex(/^\P{Cc}+$/u) },
  versions: { version_id: id, document: jsonOf(document) },
  runs: {
    run_id: id,
    version_id: id,
    started_at: time,
    ended_at: time.nullable(),
    interval: count,
    cores: count,
    window_origin: z.int().nullable(),
    without_records: z.literal([0, 1]),
  },
  spark_runs: {
    run_id: id,
    spark_id: z.string(),
    lacks: jsonOf(z.array(z.enum(['inputSize', 'schedulingDelay', 'totalDelay', 'interval']))),
    about: jsonOf(z.object({ origin: z.enum(['rest', 'jobs', 'progress']), notes: z.array(z.object({ kind: name })) })),
  },
  batches: {
    batch_id: time,
    run_id: id,
    status: z.enum(['COMPLETED', 'FAILED', 'SKIPPED']),
    input_size: count,
    scheduling_delay: z.number(),
    processing_time: z.number(),
  },
  batch_details: { batch_id: time, detail: jsonOf(detail) },
  side_versions: { version: name, data: bytes },
  // Never 'splits': those would have a replay read whatever file or address they name.
  batch_inputs: {
    input_id: id,
    batch_id: time,
    node: name,
    kind: z.enum(['records', 'side', 'lost']),
    note: z.string().nullable(),
    data: bytes.nullable(),
  },
  node_checkpoints: {
    entry_id: id,
    node: name,
    batch_id: time,
    layout: z.string().nullable(),
    mark: z.number().nullable(),
  },
  state_blocks: {
    block_id: id,
    node: name,
    batch_id: time,
    kind: z.enum(['clear', 'snapshot', 'changes']),
    data: bytes,
  },
} satisfies Record<string, Record<string, z.ZodType>>;

export type TableName = keyof typeof TABLES;
export type Row = Record<string, unknown>;

export const RECORD_TABLES: TableName[] = ['side_versions', 'batch_inputs', 'node_checkpoints', 'state_blocks'];

/** The last frame. A file that lacks it was cut off. */
export const END = 'end';
