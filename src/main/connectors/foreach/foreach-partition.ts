import type { MaybePromise } from '../../contracts/connector.ts';
import { defineSink } from '../../contracts/sink.ts';
import { codeOf, messageOf, reasonOf, TransientError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/foreach.ts';
import { code, optional } from '../../shared/pipeline/settings.ts';
import { isNetworkError } from '../support/network-errors.ts';

interface Partition {
  /** What `open` gave on this core. */
  connection: unknown;
  batchId: number;
  partition: number;
}

/**
 * Turns a network error, or one marked `transient`, into a `TransientError`. The stack is kept, since it names the line
 * in the user's code. `fetch` puts the system's error under `cause`.
 */
function asTransientIfRetryable(error: unknown): unknown {
  const { transient, cause, stack } = Object(error) as Error & { transient?: unknown };
  const retryable = transient === true || [error, cause].some(isNetworkError);
  if (!retryable) return error;
  const message = [error, cause].flatMap((each) => (each ? messageOf(each) || codeOf(each) : [])).join(': ');
  return Object.assign(new TransientError(message.replace(/\.?$/, '.')), { stack });
}

export const foreachPartition = defineSink({
  type: 'foreachPartition',
  summary: 'Calls a function of your own with the records of each partition.',
  details:
    'Empty partitions are left out. What the function throws fails the batch; a network error, or one with ' +
    '`transient: true`, has it tried again. After a failure the connection is closed, and the next call opens another.',
  settings: {
    fn: code<(records: unknown[], partition: Partition) => MaybePromise<unknown>>({
      help: 'Gets an array of records, and { connection, batchId, partition }. It may be async.',
      example: '(records, { batchId }) => console.log(batchId, records)',
      async: true,
    }),
    open: optional(
      code<() => MaybePromise<unknown>>({
        help: 'Makes the connection, once on each core that needs it. It may be async.',
        example: "() => require('node:fs/promises').open('records.log', 'a')",
        async: true,
      }),
    ),
    close: optional(
      code<(connection: unknown) => MaybePromise<unknown>>({
        help: 'Closes a connection, when the run ends or after a failure. It may be async.',
        example: 'connection => connection.close()',
        async: true,
      }),
    ),
  },
  guarantee: () => 'at least once',
  failsWhole: true,

  check: ({ open, close }) =>
    close && !open ? [{ setting: 'close', message: messages.closeWithoutOpen, suggestion: messages.addOpen }] : [],

  open: () => ({ commit: () => undefined }),

  writer(settings, { notify }) {
    let opened: { connection: unknown } | undefined;

    async function close(): Promise<void> {
      const closing = opened;
      opened = undefined;
      if (closing) await settings.close?.(closing.connection);
    }

    async function call(records: unknown[], batchId: number, partition: number): Promise<void> {
      if (records.length === 0) return;
      try {
        opened ??= { connection: await settings.open?.() };
        await settings.fn(records, { connection: opened.connection, batchId, partition });
      } catch (error) {
        await close().catch((second) => notify('warning', messages.closeFailed({ reason: reasonOf(second) })));
        throw asTransientIfRetryable(error);
      }
    }

    return {
      open({ batchId, index }) {
        const records: unknown[] = [];
        return { write: (record) => void records.push(record), finish: () => call(records, batchId, index) };
      },
      close,
    };
  },
});
