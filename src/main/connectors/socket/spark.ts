import { encodingNamed, UTF8 } from '../../formats/lines/encodings.ts';
import { messages } from '../../shared/messages/catalogs/socket.ts';
import { messages as spark } from '../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { SettingValues } from '../../shared/pipeline/settings.ts';
import type { ClusterRemark } from '../../shared/runs/cluster.ts';
import type { SparkAdapter } from '../support/spark-adapter.ts';
import { formatAddress, isLoopback } from './addresses.ts';
import { readLines, type settings } from './socket.ts';

function remarks(
  { host, listen, encoding }: SettingValues<typeof settings>,
  isRemote: boolean,
): Omit<ClusterRemark, 'node'>[] {
  const refusal = (reason: Localizable): Omit<ClusterRemark, 'node'>[] => [
    { kind: 'refusal', text: spark.cannotRunThere({ reason }) },
  ];
  if (listen) return refusal(messages.sparkCannotListen);
  if (encodingNamed(encoding) !== UTF8) return refusal(messages.sparkReadsOnlyUtf8);
  if (!isRemote || !isLoopback(host)) return [];
  return refusal(messages.sparkLoopbackHost({ host }));
}

/** On a cluster, Spark's own `socketTextStream` receives the lines. */
export const socketOnSpark: SparkAdapter<typeof settings> = {
  stream: {
    remarks,
    open: ({ host, port }) => ({ input: { kind: 'socket', host, port }, identity: formatAddress(host, port) }),
    reader: () => readLines,
  },
};
