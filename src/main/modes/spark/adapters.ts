import { filesOnSpark } from '../../connectors/files/spark.ts';
import { kafkaOnSpark, toKafkaOnSpark } from '../../connectors/kafka/spark.ts';
import { socketOnSpark } from '../../connectors/socket/spark.ts';
import type { SparkAdapter, SparkSource } from '../../connectors/support/spark-adapter.ts';
import type { AnySpec } from '../../contracts/plan.ts';

const ADAPTERS = new Map<string, SparkAdapter>([
  ['files', filesOnSpark],
  ['toFiles', filesOnSpark],
  ['kafka', kafkaOnSpark],
  ['toKafka', toKafkaOnSpark],
  ['socket', socketOnSpark],
]);

export function adapterOf({ type }: { type: string }): SparkAdapter {
  return ADAPTERS.get(type) ?? {};
}

/**
 * The stream of Spark's that reads in a source's place. With `spark.weir.ownReaders`, a source whose splits can be read
 * again has none, and is read by Weir's own code.
 */
export function streamFor(spec: AnySpec, ownReaders: boolean): SparkSource | undefined {
  return spec.kind !== 'source' || (ownReaders && spec.rereadable) ? undefined : adapterOf(spec).stream;
}
