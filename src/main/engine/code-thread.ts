import { Worker } from 'node:worker_threads';
import { threadEntry } from '../base/installation.ts';
import { codeOf, WeirError } from '../shared/errors.ts';

const MIB = 1024 * 1024;
/** The largest single array, table or text that V8 makes. */
const HEADROOM = 1024;
const WEIGH_EVERY = 100;
/** Weighing wakes a thread, so one that has worked less than this many milliseconds since the last time is left alone. */
const LEAST_WORK = 20;
const GLANCE_EVERY = 500;
/** Left alone, V8 goes on doubling each thread's nursery for hours, up to 192 MiB, however little survives in it. */
const NURSERY_MIB = { 'workers/core': 48, 'workers/receiver': 12 };

interface Guard {
  /** The most MiB that its heap may take. */
  memory: number;
  /** Ends the weighing, which would pass for signs of life. */
  stopping: AbortSignal;
  /** The caller is to end the thread. */
  failed(error: unknown): void;
}

/**
 * Starts a thread that runs a pipeline's code. V8's own heap limit ends the whole process when one large allocation
 * crosses it, as when an array or a Map doubles. So that limit is set well above, and the heap is weighed from outside.
 */
export function startCodeThread(entry: keyof typeof NURSERY_MIB, guard: Guard): Worker {
  const { memory, stopping, failed } = guard;
  const weighable = 'getHeapStatistics' in Worker.prototype;
  const resourceLimits = {
    maxYoungGenerationSizeMb: NURSERY_MIB[entry],
    maxOldGenerationSizeMb: memory + (weighable ? HEADROOM : 0),
  };
  const worker = new Worker(threadEntry(entry), { execArgv: [], resourceLimits });
  const exhausted = (): void =>
    failed(
      new WeirError(
        `it ran out of memory. Look for something that grows without end, or raise "coreMemoryMiB" from ${memory}.`,
      ),
    );

  let weighedAt = 0;
  async function weigh(): Promise<void> {
    if (stopping.aborted || worker.threadId < 0) return;
    const { active } = worker.performance.eventLoopUtilization();
    // A thread that has not yet reached its event loop has no figure.
    const busy = active === 0 || active - weighedAt >= LEAST_WORK;
    if (busy) weighedAt = active;
    // It fails once the thread has ended.
    const heap = busy ? await worker.getHeapStatistics().catch(() => undefined) : undefined;
    if (heap && heap.used_heap_size > memory * MIB) exhausted();
    // All idle threads are glanced at together.
    else setTimeout(weigh, busy ? WEIGH_EVERY : GLANCE_EVERY - (Date.now() % GLANCE_EVERY)).unref();
  }

  if (weighable) worker.once('online', weigh);
  worker.on('error', (error) => (codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? exhausted() : failed(error)));
  return worker;
}
