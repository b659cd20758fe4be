import { defineSink } from '../../contracts/sink.ts';
import type { BatchOffsetRange } from '../../contracts/source.ts';
import { decodeValues } from '../../formats/values/reader.ts';
import { ValueWriter } from '../../formats/values/writer.ts';
import { RDD } from '../../rdd/rdd.ts';
import { messages } from '../../shared/messages/catalogs/foreach.ts';
import { code, optional, text } from '../../shared/pipeline/settings.ts';

export type RddCallback<T = unknown> = (rdd: RDD<T>, time: number) => unknown;

/** A batch on its way to the callback. */
export interface RddRequest {
  node: string;
  time: number;
  partitions: Uint8Array[];
  offsetRanges: BatchOffsetRange[];
}

/** Resolves once the callback is done, and so are the async actions it began. */
export async function callWithRdd(
  callback: RddCallback,
  { time, partitions, offsetRanges }: RddRequest,
): Promise<void> {
  const unfinished: Promise<unknown>[] = [];
  await callback(new RDD(partitions.map(decodeValues), offsetRanges, unfinished), time);
  for (const action of unfinished) await action;
}

export const foreachRDD = defineSink({
  type: 'foreachRDD',
  summary: 'Hands each whole batch to a function, as an RDD.',
  details:
    'The function runs on one core, may be async, and is called for empty batches too. Its second argument, the batch time, is the same when a batch is repeated.',
  settings: {
    fn: optional(
      code<RddCallback>({
        help: 'A function of the RDD and the batch time.',
        example: '(rdd, time) => console.log(time, rdd.count())',
        async: true,
      }),
    ),
    script: optional(
      text({ help: 'In place of fn, written by the library: the text of a callback that runs in its script.' }),
    ),
  },
  example: { fn: '(rdd, time) => console.log(time, rdd.count())' },
  check: ({ fn, script }) =>
    (fn === undefined) === (script === undefined)
      ? [{ setting: 'fn', message: messages.needsFn, suggestion: messages.fnExample }]
      : [],
  guarantee: () => 'at least once',
  failsWhole: true,

  open({ script }, { node, callHost }) {
    let offsetRanges: BatchOffsetRange[] = [];
    return {
      begin(_batchId, ranges) {
        offsetRanges = ranges;
      },
      async commit(time, partitions: Uint8Array[], onCore) {
        const request: RddRequest = { node, time, partitions, offsetRanges };
        await (script === undefined ? onCore(request) : callHost(request));
      },
    };
  },

  writer: (settings) => ({
    serve: (request) => callWithRdd(settings.fn!, request as RddRequest),
    open() {
      const writer = new ValueWriter();
      return { write: (record) => writer.value(record), finish: () => writer.finish() };
    },
  }),
});
