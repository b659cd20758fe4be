import { messages } from '../messages/catalogs/spark.ts';
import type { Localizable } from '../messages/message.ts';

/** A Spark cluster to run on. */
export interface ClusterTarget {
  /** As for `spark-submit`: `spark://HOST:PORT`, `yarn` or `k8s://URL`. */
  master: string;
  /** Spark properties, each `key=value`. */
  conf: string[];
}

/** The Spark application that computes a run's batches. */
export interface ClusterState {
  master: string;
  application: string;
  /** The address of Spark's own UI, unless that is turned off. */
  ui?: string;
}

/** What a user should know before a pipeline goes to a cluster. Without `node`, it is about the whole pipeline. */
export interface ClusterRemark {
  kind: 'refusal' | 'caution' | 'guarantee';
  node?: string;
  text: Localizable;
}

export function describeRemark({ node, text }: ClusterRemark): Localizable {
  return node === undefined ? text : messages.remarkOnNode({ node, text });
}
