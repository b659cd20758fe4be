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

/** What there is to say of one node, or with none of the whole pipeline, before it goes to a cluster. */
export interface ClusterRemark {
  kind: 'refusal' | 'caution' | 'guarantee';
  node?: string;
  text: string;
}

export function describeRemark({ node, text }: ClusterRemark): string {
  return `${node === undefined ? '' : `node "${node}" `}${text}`;
}
