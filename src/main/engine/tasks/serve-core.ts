import { connect, moving, type Port } from '../../base/rpc.ts';
import type { Catalog } from '../../contracts/plan.ts';
import { formatRecord } from '../../formats/values/display.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { failureOf } from '../failure.ts';
import { shareInputEvents } from '../progress.ts';
import type { CoreApi, EngineHost, TaskResult } from './task.ts';
import { TaskRunner } from './task-runner.ts';

/** Console output is gathered up to this many characters, so that logging each record is not a message each. */
const LOG_CHUNK = 64 * 1024;
/** A task's first writes are not gathered, since code that then hangs or crashes would take them with it. */
const PROMPT_WRITES = 200;

/** Adds the buffers in `value` that nothing else shares. A small `Buffer` is a view of a pool, and stays. */
function findBuffers(value: unknown, found: Set<ArrayBuffer>, depth = 0): void {
  if (value instanceof Uint8Array) {
    if (value.buffer instanceof ArrayBuffer && value.byteLength === value.buffer.byteLength) found.add(value.buffer);
  } else if (depth < 4 && (Array.isArray(value) || isPlainObject(value) || value instanceof Map)) {
    for (const item of value instanceof Map ? value.values() : Object.values(value))
      findBuffers(item, found, depth + 1);
  }
}

/** A record that cannot cross threads, such as one holding a function, is observed as its text. */
function portable(record: unknown): unknown {
  try {
    return decodeValue(encodeValue(record));
  } catch {
    return formatRecord(record);
  }
}

function forTransfer(result: TaskResult): TaskResult {
  for (const { observed } of result.tallies.values()) {
    if (observed)
      Object.assign(observed, { records: observed.records.map(portable), errors: observed.errors.map(portable) });
  }
  const buffers = new Set<ArrayBuffer>();
  for (const part of [result.shuffled, result.staged, result.state, result.input]) findBuffers(part, buffers);
  return moving(result, [...buffers]);
}

/** Makes this thread a core of the driver at the other end of `port`. */
export function serveCore(port: Port, catalog: Catalog): void {
  let runner: TaskRunner | undefined;
  let logged = '';
  let writes = 0;
  let events: Int32Array | undefined;

  function flushLog(): void {
    if (logged !== '') driver.send('log', logged);
    logged = '';
  }

  const host: EngineHost = {
    embeddedBroker: (server) => driver.call('embeddedBroker', server),
    callHost: (request) => driver.call('callHost', request),
    notify: (...notice) => driver.send('notify', ...notice),
    setStatus: (...status) => driver.send('setStatus', ...status),
    print: (text) => driver.send('print', text),
    log(text) {
      if (logged === '') queueMicrotask(flushLog);
      logged += text;
      if (++writes <= PROMPT_WRITES || logged.length > LOG_CHUNK) flushLog();
    },
  };

  /** Shares the count of input events only while the driver waits for `work`, so that an idle core sets no timer. */
  function reportingProgress<Result>(work: Promise<Result>): Promise<Result> {
    const sharing = shareInputEvents(events!, 0);
    return work.finally(() => clearInterval(sharing));
  }

  const core: CoreApi = {
    async load(setup) {
      events = setup.events;
      await core.close();
      try {
        runner = new TaskRunner(setup, catalog, host);
        return undefined;
      } catch (error) {
        return failureOf(undefined, error);
      }
    },
    restore: (state, partition) => runner!.restore(state, partition),
    async run(task) {
      writes = 0;
      return forTransfer(await reportingProgress(runner!.run(task)));
    },
    serve: (node, request) => reportingProgress(runner!.serve(node, request)),
    async close() {
      if (runner) await reportingProgress(runner.close());
      runner = undefined;
    },
  };
  const driver = connect<EngineHost>(port, core);
}
