import { defineMessages } from '../catalog.ts';

/** Postgres, which `toPostgres` writes and `lookup` reads. */
export const messages = defineMessages('postgres', {
  cannotAlter: [
    'the records do not fit table "{table}", and it cannot be changed: {reason}. Change the records with select, or run this yourself: {statement}',
    '记录与表“{table}”不符，且无法修改该表：{reason}。请用 select 调整记录，或自行执行：{statement}',
  ],
  checkLogin: ['Check the user in "url", the password, and "sslmode".', '请检查“url”中的用户、密码和“sslmode”。'],
  createDatabase: ['Create it with createdb, or correct "url".', '请用 createdb 创建它，或更正“url”。'],
  createSchema: ['Create the schema, or correct "table".', '请创建该 schema，或更正“table”。'],
  checkTableName: ['Check its name, capitals included, and its schema.', '请检查其名称（包括大小写）和 schema。'],
  notOneSelect: ['"query" must be one SELECT that changes nothing.', '“query”必须是一条不修改数据的 SELECT。'],
  readOnly: [
    'A "query" must be one SELECT that changes nothing, and an output needs a server that is not read-only.',
    '“query”必须是一条不修改数据的 SELECT；输出则需要可写的服务器。',
  ],
  grantRight: ['Grant that right, or log in as a user who has it.', '请授予该权限，或改用有此权限的用户登录。'],
  setKey: ['To update such rows, name those columns in "key".', '若要更新这些行，请在“key”中列出这些列。'],
  fitRecords: [
    'Change the records to fit the table, or the table to fit them.',
    '请修改记录使之符合表，或修改表使之符合记录。',
  ],
  freeSpace: ["Free some space on the server's disk.", '请在服务器的磁盘上腾出空间。'],
  trustCertificate: [
    'Add "sslrootcert=FILE" to "url", naming the certificate to trust.',
    '请在“url”中加上 "sslrootcert=FILE"，指明要信任的证书。',
  ],
  sslUnsupported: [
    'Take "sslmode" out of "url", or turn SSL on in the server.',
    '请从“url”中去掉“sslmode”，或在服务器上开启 SSL。',
  ],
  unreachable: [
    'cannot reach Postgres at {server} ({cause}). Check that it runs, and check "url".',
    '无法连接 {server} 上的 Postgres（{cause}）。请确认它正在运行，并检查“url”。',
  ],
  passwordNeeded: [
    'Postgres at {server} asks for a password. Add "password": { "env": "NAME" }.',
    '{server} 上的 Postgres 要求提供密码。请添加 "password": { "env": "NAME" }。',
  ],
  failed: ['Postgres at {server}: {message}.', '{server} 上的 Postgres：{message}。'],
  failedInColumn: [
    'Postgres at {server}: column {column}: {message}.',
    '{server} 上的 Postgres：列 {column}：{message}。',
  ],
  unknownServer: ['its address', '所配置的地址'],
  runStopped: ['the run was stopped.', '运行已停止。'],
  notAnAddress: ['is not a Postgres address.', '不是 Postgres 地址。'],
  writeAddress: ['Write it like "{example}".', '请写成 "{example}" 这样的形式。'],
  holdsPassword: ['holds a password, which may not stand in the file.', '含有密码，而密码不能写在文件中。'],
  passwordFromEnvironment: [
    'Write "url": { "env": "NAME" }, or leave the password out and add "password": { "env": "NAME" }.',
    '请写成 "url": { "env": "NAME" }，或去掉密码并添加 "password": { "env": "NAME" }。',
  ],
  invalidAddress: ['is not a valid address.', '不是有效的地址。'],
  encodeAddress: [
    'Write it like "{example}", and percent-encode / ? # and @.',
    '请写成 "{example}" 这样的形式，并对 / ? # 和 @ 做百分号编码。',
  ],
  writeTableName: [
    'Write TABLE or SCHEMA.TABLE, each of 1 to {max} bytes.',
    '请写成 TABLE 或 SCHEMA.TABLE，每部分 1 到 {max} 字节。',
  ],
  badTableName: ['is not a name that Postgres can hold.', '不是 Postgres 能接受的名称。'],
  columnNameTooLong: [
    'the column name {column} is longer than the {max} bytes that Postgres allows. Rename the field with select.',
    '列名 {column} 超过了 Postgres 允许的 {max} 字节。请用 select 重命名该字段。',
  ],
  columnNameReserved: [
    'the column name {column} is one that Postgres keeps for itself. Rename the field with select.',
    '列名 {column} 是 Postgres 的保留名称。请用 select 重命名该字段。',
  ],
  loggedIn: ['Logged in to {server}.', '已登录 {server}。'],
  statusConnected: ['Connected to {server}', '已连接到 {server}'],
  statusWaiting: ['Waiting for {server}', '正在等待 {server}'],
  statusRefused: ['Refused by {server}', '被 {server} 拒绝'],
  charactersReplaced: [
    'column "{column}" got a character that Postgres cannot hold, such as NUL. Each is stored as U+FFFD. To keep them, write the field as bytes.',
    '列“{column}”收到了 Postgres 无法保存的字符（如 NUL），这些字符均已存为 U+FFFD。如需保留，请把该字段写为字节。',
  ],
});
