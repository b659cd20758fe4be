import type { GroupDescription } from '../../../connectors/kafka/client/groups.ts';
import { byTopic, comparePartitions, type PartitionOffset } from '../../../connectors/kafka/client/partitions.ts';
import type { PartitionProgress } from '../../../services/topics/groups.ts';

type Cell = string | number | undefined;

/** A title, the least width, and the cell. A column grows to its longest cell, unless its least width is 0. */
type Column<Row> = [title: string, width: number, cell: (row: Row) => Cell];

/** Padded as Kafka's tool pads, trailing spaces included, since scripts cut its output by position. */
function table<Row>(columns: Column<Row>[], rows: readonly Row[]): string {
  const lines = [
    columns.map(([title]) => title),
    ...rows.map((row) => columns.map(([, , cell]) => String(cell(row) ?? '-'))),
  ];
  const widths = columns.map(
    ([, least], at) => least && lines.reduce((most, line) => Math.max(most, line[at]!.length), least),
  );
  return lines.map((line) => `${line.map((cell, at) => cell.padEnd(widths[at]!)).join(' ')}\n`).join('');
}

export function listTable(groups: GroupDescription[]): string {
  const width = groups.reduce((most, { groupId }) => Math.max(most, groupId.length), 15) + 10;
  return table(
    [
      ['GROUP', width, (group) => group.groupId],
      ['STATE', 20, (group) => group.state],
    ],
    groups,
  );
}

export function offsetsTable(group: GroupDescription, progress: PartitionProgress[], verbose: boolean): string {
  const idle = group.members.filter(({ assignment }) => assignment.length === 0).map((member) => ({ member }));
  const rows: Partial<PartitionProgress>[] = [...progress, ...idle];
  const epoch: Column<unknown>[] = verbose ? [['LEADER-EPOCH', 15, () => undefined]] : [];
  const columns: Column<Partial<PartitionProgress>>[] = [
    ['GROUP', 15, () => group.groupId],
    ['TOPIC', 15, (row) => row.topic],
    ['PARTITION', 10, (row) => row.partition],
    ...epoch,
    ['CURRENT-OFFSET', 15, (row) => row.committed],
    ['LOG-END-OFFSET', 15, (row) => row.end],
    ['LAG', 15, (row) => row.lag],
    ['CONSUMER-ID', 15, (row) => row.member?.memberId],
    ['HOST', 15, (row) => row.member?.clientHost],
    ['CLIENT-ID', 0, (row) => row.member?.clientId],
  ];
  return rows.length === 0 ? '' : `\n${table(columns, rows)}`;
}

export function membersTable(group: GroupDescription, verbose: boolean): string {
  type Member = GroupDescription['members'][number];
  const assigned = ({ assignment }: Member): Cell =>
    byTopic([...assignment].sort(comparePartitions))
      .map(({ topic, partitions }) => `${topic}:${partitions.map(({ partition }) => partition)}`)
      .join(';') || undefined;
  const detail: Column<Member>[] = [
    ['CURRENT-EPOCH', 15, () => undefined],
    ['CURRENT-ASSIGNMENT', 20, assigned],
    ['TARGET-EPOCH', 15, () => undefined],
    ['TARGET-ASSIGNMENT', 20, () => undefined],
  ];
  const columns: Column<Member>[] = [
    ['GROUP', 15, () => group.groupId],
    ['CONSUMER-ID', 15, (member) => member.memberId],
    ['HOST', 15, (member) => member.clientHost],
    ['CLIENT-ID', 15, (member) => member.clientId],
    ['#PARTITIONS', verbose ? 15 : 16, (member) => member.assignment.length],
    ...(verbose ? detail : []),
  ];
  return `\n${table(columns, group.members)}`;
}

export function stateTable(group: GroupDescription): string {
  const { host, port, nodeId } = group.coordinator;
  const columns: Column<null>[] = [
    ['GROUP', 15, () => group.groupId],
    ['COORDINATOR (ID)', 25, () => `${host}:${port}  (${nodeId})`],
    ['ASSIGNMENT-STRATEGY', 20, () => group.protocol || undefined],
    ['STATE', 20, () => group.state],
    ['#MEMBERS', 0, () => group.members.length],
  ];
  return `\n${table(columns, [null])}`;
}

export function resetTable(rows: (PartitionOffset & { groupId: string })[]): string {
  const columns: Column<(typeof rows)[number]>[] = [
    ['GROUP', 15, (row) => row.groupId],
    ['TOPIC', 15, (row) => row.topic],
    ['PARTITION', 10, (row) => row.partition],
    ['NEW-OFFSET', 0, (row) => row.offset],
  ];
  return `\n${table(columns, rows)}`;
}

export function deletionTable(rows: { topic: string; partition: number; error?: string }[]): string {
  const columns: Column<(typeof rows)[number]>[] = [
    ['TOPIC', 15, (row) => row.topic],
    ['PARTITION', 10, (row) => row.partition],
    ['STATUS', 15, (row) => (row.error ? `Error: ${row.error}` : 'Successful')],
  ];
  return `\n${table(columns, rows)}`;
}
