import type { NodeCheckpoint } from '../../contracts/store.ts';
import { BatchRunner, type Checkpoints } from '../../engine/batch/batch-runner.ts';
import type { Input } from '../../engine/batch/parts.ts';
import type { RunObserver } from '../../engine/batch/run-observer.ts';
import { NodeFailure } from '../../engine/failure.ts';
import { SparkExecutor } from './spark-executor.ts';
import type { ScheduledBatch, Streaming } from './streaming.ts';

/** Spark has planned a batch's sources already. The side inputs are read now, on the driver. */
function sparkInput({ sources, connectors, sideStarts }: Streaming): Input<ScheduledBatch> {
  const sides = new Map<string, NodeCheckpoint>(sideStarts);
  return {
    async plan({ batchId, sources: planned }) {
      if (sources.failure) throw new NodeFailure(sources.failure);
      const versions = await connectors.plan(batchId, { nodes: sides }, 1);
      // Spark's checkpoint does not hold a side input's version, so a rerun need not find the same one.
      for (const [id, { position }] of versions) sides.set(id, { ...sides.get(id)!, position });
      await connectors.acknowledge(versions);
      return { plan: new Map([...planned, ...versions]) };
    },
    acknowledge: (plan) => sources.acknowledge(new Map([...plan].filter(([id]) => !sides.has(id)))),
  };
}

/** Spark keeps positions and state. All that Weir adds to its checkpoint is each node's greatest event time. */
function sparkCheckpoints(streaming: Streaming): Checkpoints<ScheduledBatch> {
  return {
    get nodes() {
      return new Map(
        streaming.plan.nodes.map(({ id, layout }) => [id, { layout, maxEventTime: streaming.maxEventTimes.get(id) }]),
      );
    },
    loadState: () => [],
    commit({ nodes }, { batch }) {
      for (const [id, { maxEventTime }] of nodes) streaming.maxEventTimes.set(id, maxEventTime!);
      return streaming.finish(batch.batchId);
    },
  };
}

/** The batch runner with Spark's streams as its input, Spark's executors, and Spark's checkpoint. */
export function sparkBatchRunner(streaming: Streaming, observer?: RunObserver): BatchRunner<ScheduledBatch> {
  const parts = {
    input: sparkInput(streaming),
    executor: new SparkExecutor(streaming),
    outputs: streaming.connectors,
    checkpoints: sparkCheckpoints(streaming),
  };
  return new BatchRunner(parts, observer);
}
