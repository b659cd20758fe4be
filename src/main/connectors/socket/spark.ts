import { encodingNamed, UTF8 } from '../../formats/lines/encodings.ts';
import type { SettingValues } from '../../shared/pipeline/settings.ts';
import type { ClusterRemark } from '../../shared/runs/cluster.ts';
import type { SparkAdapter } from '../support/spark-adapter.ts';
import { formatAddress, isLoopback } from './addresses.ts';
import { readLines, type settings } from './socket.ts';

function remarks(
  { host, listen, encoding }: SettingValues<typeof settings>,
  isRemote: boolean,
): Omit<ClusterRemark, 'node'>[] {
  const refusal = (text: string): Omit<ClusterRemark, 'node'>[] => [
    { kind: 'refusal', text: `cannot run there: ${text}` },
  ];
  if (listen) return refusal('Spark\'s socket stream only connects. Remove "listen", and name a server.');
  if (encodingNamed(encoding) !== UTF8) return refusal('Spark\'s socket stream reads only UTF-8. Remove "encoding".');
  if (!isRemote || !isLoopback(host)) return [];
  return refusal(`to an executor, ${host} is its own machine. Set "host" to a name that the executors can reach.`);
}

/** On a cluster, Spark's own `socketTextStream` receives the lines. */
export const socketOnSpark: SparkAdapter<typeof settings> = {
  stream: {
    remarks,
    open: ({ host, port }) => ({ input: { kind: 'socket', host, port }, identity: formatAddress(host, port) }),
    reader: () => readLines,
  },
};
