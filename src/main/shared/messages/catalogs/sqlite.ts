import { defineMessages } from '../catalog.ts';

/** SQLite databases, which `toSqlite` writes and `lookup` reads. */
export const messages = defineMessages('sqlite', {
  freeSpace: ['Free some space on its disk.', '请在其所在的磁盘上腾出空间。'],
  setSqlitePath: ['Set "path" to an SQLite file.', '请把“path”设为一个 SQLite 文件。'],
  restore: ['Restore it from a copy, or set "path" to another file.', '请从备份恢复，或把“path”设为其他文件。'],
  setKey: ['To update such rows, name those columns in "key".', '若要更新这些行，请在“key”中列出这些列。'],
  fitRecords: [
    'Change the records to fit the table, or the table to fit them.',
    '请修改记录使之符合表，或修改表使之符合记录。',
  ],
  checkPermissions: [
    'Check "path", and the permissions of the file and its folder.',
    '请检查“path”，以及该文件和所在文件夹的权限。',
  ],
  locked: [
    '{path} is locked by another program. Commit or close what has it open.',
    '{path} 被其他程序锁定。请在打开它的程序中提交事务，或关闭该程序。',
  ],
  failed: ['{path}: {reason}.', '{path}：{reason}。'],
  pathIsFolder: ['{path} is a folder. Set "path" to a database file.', '{path} 是文件夹。请把“path”设为数据库文件。'],
  nameReserved: [
    'starts with "sqlite_", which SQLite keeps for itself.',
    '以 "sqlite_" 开头，这是 SQLite 的保留前缀。',
  ],
  pathIsAddress: ['is an address, and SQLite needs a file.', '是网络地址，而 SQLite 需要文件。'],
  writePath: ['Write a path, such as "out/results.db".', '请写文件路径，例如 "out/results.db"。'],
  integerTooLarge: [
    '"{name}" does not fit SQLite\'s 64-bit integers. Turn it into text, with String().',
    '“{name}”超出了 SQLite 的 64 位整数范围。请用 String() 把它转为文本。',
  ],
});
