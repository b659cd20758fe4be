import { Worker } from 'node:worker_threads';
import { threadEntry } from '../base/installation.ts';
import { codeOf, WeirError } from '../shared/errors.ts';
import { messages } from '../shared/messages/catalogs/engine.ts';

const MIB = 1024 * 1024;
/** The MiB of the largest single array, table or text that V8 makes. */
const HEADROOM = 1024;
const BUSY_CHECK_INTERVAL = 100;
/** A check wakes the thread, so it is skipped until the thread has worked this many milliseconds since the last one. */
const LEAST_WORK = 20;
const IDLE_CHECK_INTERVAL = 500;

interface ThreadLimits {
  /** The most MiB that its heap may take. */
  memory: number;
  /** The most MiB for new objects. Without a limit V8 keeps doubling that space for hours, however little survives. */
  youngMemory: number;
  /** Ends the heap checks, which wake the thread and would look like progress to a run that is stopping. */
  stopping: AbortSignal;
  /** Called when the thread is out of memory or has thrown. The caller then ends it. */
  failed(error: unknown): void;
}

/**
 * Starts a thread that runs a pipeline's code. V8's own heap limit ends the whole process when one large allocation
 * crosses it, as when an array or a Map doubles. So that limit is set well above, and the heap is measured from outside.
 */
export function startCodeThread(entry: string, limits: ThreadLimits): Worker {
  const { memory, youngMemory, stopping, failed } = limits;
  const measurable = 'getHeapStatistics' in Worker.prototype;
  const resourceLimits = {
    maxYoungGenerationSizeMb: youngMemory,
    maxOldGenerationSizeMb: memory + (measurable ? HEADROOM : 0),
  };
  const worker = new Worker(threadEntry(entry), { execArgv: [], resourceLimits });
  const exhausted = (): void => failed(new WeirError(messages.outOfMemory({ memory })));

  let checkedAt = 0;
  async function checkHeap(): Promise<void> {
    if (stopping.aborted || worker.threadId < 0) return;
    const { active } = worker.performance.eventLoopUtilization();
    // A thread that has not yet reached its event loop has no figure.
    const busy = active === 0 || active - checkedAt >= LEAST_WORK;
    if (busy) checkedAt = active;
    // It fails once the thread has ended.
    const heap = busy ? await worker.getHeapStatistics().catch(() => undefined) : undefined;
    if (heap && heap.used_heap_size > memory * MIB) exhausted();
    // The timers of all idle threads fall on the same moment, so that the process wakes less often.
    else
      setTimeout(
        checkHeap,
        busy ? BUSY_CHECK_INTERVAL : IDLE_CHECK_INTERVAL - (Date.now() % IDLE_CHECK_INTERVAL),
      ).unref();
  }

  if (measurable) worker.once('online', checkHeap);
  worker.on('error', (error) => (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? exhausted() : failed(error)));
  return worker;
}
