import { defineMessages } from '../catalog.ts';

/** Files on HDFS, reached through WebHDFS. */
export const messages = defineMessages('hdfs', {
  fileReplaced: ['{path} was replaced while it was being read.', '{path} 在读取过程中被替换。'],
  renameRefused: ['HDFS would not rename {staged}', 'HDFS 拒绝重命名 {staged}'],
  checkEndpoint: [
    '"endpoint" must be the namenode\'s web address, often on port {port}, and not its RPC port.',
    '“endpoint”必须是 NameNode 的 Web 地址（端口通常为 {port}），而不是其 RPC 端口。',
  ],
  assumedPort: [
    'Weir reaches hdfs:// through WebHDFS, and took its port to be {port}. If dfs.namenode.http-address names another (50070 in Hadoop 2), set "endpoint" to it, or write webhdfs://{host}:PORT/.',
    'Weir 通过 WebHDFS 访问 hdfs://，并假定其端口为 {port}。如果 dfs.namenode.http-address 指定了其他端口（Hadoop 2 中为 50070），请把“endpoint”设为该地址，或写成 webhdfs://{host}:PORT/。',
  ],
  checkWebPort: [
    "Check that HDFS is running, and that this is the namenode's web port, often {port}, and not its RPC port.",
    '请确认 HDFS 正在运行，且这是 NameNode 的 Web 端口（通常为 {port}），而不是其 RPC 端口。',
  ],
  namenodeUnreachable: [
    'cannot reach WebHDFS at {host} ({reason}). {remedy}',
    '无法连接 {host} 上的 WebHDFS（{reason}）。{remedy}',
  ],
  datanodeUnreachable: [
    'cannot reach the datanode at {host} ({reason}), though the namenode answers. This computer must reach each datanode by that name and port, also one in a container.',
    'NameNode 有响应，但无法连接 {host} 上的 DataNode（{reason}）。本机必须能通过该名称和端口访问每个 DataNode，容器中的也不例外。',
  ],
  userRefused: [
    'HDFS at {host} does not accept the user "{user}". It may need Kerberos, which Weir does not speak.',
    '{host} 上的 HDFS 不接受用户“{user}”。它可能需要 Kerberos，而 Weir 不支持。',
  ],
  serverError: ['HDFS at {host} answered {status}.', '{host} 上的 HDFS 返回了 {status}。'],
  refused: ['HDFS refused {path}: "{words}".', 'HDFS 拒绝了对 {path} 的操作：“{words}”。'],
  nameActiveNamenode: [
    'Name the active namenode, or an HttpFS server.',
    '请指定处于活动状态的 NameNode，或 HttpFS 服务器。',
  ],
  setUser: ['Set "user", or change the permissions.', '请设置“user”，或修改权限。'],
  notWebHdfs: [
    '{host} answered {status}, and not as WebHDFS does. {remedy}',
    '{host} 返回了 {status}，但响应不符合 WebHDFS 的格式。{remedy}',
  ],
});
