import type { SparkRequest } from '../../../connectors/support/spark-adapter.ts';
import type { AnySpec, Catalog, Plan, PlanNode } from '../../../contracts/plan.ts';
import { defineSink } from '../../../contracts/sink.ts';
import { defineSource, type SourceSpec, type SplitReader } from '../../../contracts/source.ts';
import { ValueReader } from '../../../formats/values/reader.ts';
import { ValueWriter } from '../../../formats/values/writer.ts';
import { adapterOf } from '../adapters.ts';

// The cores of an executor run the same engine as local cores. What is different on Spark is written into the plan
// that they are given, with the three node types of this file.

const BUFFER = 'spark:buffer';
const BUFFERED = 'spark:buffered';
const streamType = (type: string): string => `spark:${type}`;

function onlyOnCores(): never {
  // Not a message: no pipeline can reach this.
  throw new Error('This node type is never opened on a driver.');
}

/** Takes an output's place in its stage, and encodes the output's records. */
const buffer = defineSink({
  type: BUFFER,
  summary: '',
  settings: {},
  guarantee: onlyOnCores,
  open: onlyOnCores,
  writer: () => ({
    open() {
      const writer = new ValueWriter();
      return { write: (record) => writer.value(record), finish: () => writer.finish() };
    },
  }),
});

/** Reads what `buffer` encoded, which is its split. */
const buffered = defineSource({
  type: BUFFERED,
  summary: '',
  settings: {},
  rereadable: true,
  open: onlyOnCores,
  reader: (): SplitReader<Uint8Array> => ({
    read(records, { emit }) {
      for (const reader = new ValueReader(records); !reader.done; ) emit(reader.value());
    },
  }),
});

/** A source whose records one of Spark's own streams reads. The Java runner hands a partition over block by block. */
function readBySpark(spec: SourceSpec): SourceSpec {
  return {
    ...spec,
    type: streamType(spec.type),
    async reader(settings, context) {
      const readBlock = await adapterOf(spec).stream!.reader(settings, context);
      const next = (): Promise<unknown> => context.callHost('block' satisfies SparkRequest);
      return {
        async read(_split, output) {
          for (let block = await next(); block instanceof Uint8Array; block = await next()) {
            await readBlock(Buffer.from(block.buffer, block.byteOffset, block.byteLength), output);
          }
        },
      };
    },
  };
}

/** The catalog of an executor's cores. */
export function withExecutorTypes(catalog: Catalog): Catalog {
  const streams = [...catalog.values()].flatMap((spec) =>
    spec.kind === 'source' && adapterOf(spec).stream ? readBySpark(spec) : [],
  );
  const added: AnySpec[] = [buffer, buffered, ...streams];
  return new Map([...catalog, ...added.map((spec) => [spec.type, spec] as const)]);
}

export interface ExecutorPlan {
  /** Every node of the pipeline keeps its index in it. */
  plan: Plan;
  /** For each output: the indexes of the two added nodes that write it. */
  writers: Map<number, { source: number; sink: number }>;
}

/**
 * Spark may compute a stage again at any time, so a stage must write nothing outside. Each output is therefore moved to
 * a stage of its own at the end of the plan, and a buffer takes its place. `streams` are the ids of the sources that
 * Spark's own streams read.
 */
export function executorPlanOf(plan: Plan, catalog: Catalog, streams: string[]): ExecutorPlan {
  const nodes = [...plan.nodes];
  const writers: ExecutorPlan['writers'] = new Map();
  for (const [index, node] of plan.nodes.entries()) {
    if (streams.includes(node.id)) nodes[index] = { ...node, type: streamType(node.type) };
    if (catalog.get(node.type)!.kind !== 'sink') continue;
    const standIn: PlanNode = { ...node, settings: {}, hasCode: false, mayRunAway: false };
    nodes[index] = { ...standIn, type: BUFFER };
    const source = nodes.push({ ...standIn, type: BUFFERED, inputs: [] }) - 1;
    const sink = nodes.push({ ...node, inputs: [{ node: source, errors: false }] }) - 1;
    writers.set(index, { source, sink });
  }
  return { plan: { ...plan, nodes }, writers };
}
