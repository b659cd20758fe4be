import { defineMessages } from '../catalog.ts';

/**
 * The `files` source and the `toFiles` output. A message that starts with a verb continues a sentence about a file or a
 * line, and a cause such as `permissionDenied` follows a colon.
 */
export const messages = defineMessages('files', {
  settingForOtherFormat: [
    '"{setting}" is for the {format} format, and "format" is {actual}.',
    '“{setting}”用于 {format} 格式，而“format”是 {actual}。',
  ],
  setFormatOrRemove: ['Set "format": "{format}", or remove it.', '请设置 "format": "{format}"，或删除此设置。'],
  parserAndFormat: [
    '"parser" reads files in place of "format", and both are set.',
    '“parser”会代替“format”读取文件，但两者都设置了。',
  ],
  removeOne: ['Remove one of them.', '请删除其中一个。'],
  tailOfWholeFiles: [
    '"tail" follows lines or records of a fixed length, and this node reads whole files.',
    '“tail”跟踪的是行或定长记录，而此节点按整个文件读取。',
  ],
  removeTailOrParser: ['Remove "tail" or "parser".', '请删除“tail”或“parser”。'],
  setRecordLength: ['Set "recordLength".', '请设置“recordLength”。'],
  cannotList: ['cannot list {path}: {reason}.', '无法列出 {path} 的内容：{reason}。'],
  cannotWrite: ['cannot write in {folder}: {reason}.', '无法写入 {folder}：{reason}。'],
  willBeAwaited: ['{path} does not exist yet, and will be waited for.', '{path} 还不存在，将等待它出现。'],
  filesFound: ['Found {count#} {count|file|files} at {path}.', '在 {path} 找到 {count#} 个文件。'],
  listable: [
    '{folder} can be listed. Only writing would show whether that is allowed too.',
    '可以列出 {folder} 的内容。是否允许写入，只有实际写入时才能知道。',
  ],
  writable: ['{folder} can be written in.', '{folder} 可以写入。'],
  creatable: ['{folder} does not exist yet, and can be made.', '{folder} 还不存在，可以创建。'],
  partOfFolderName: ["part of a folder's name", '文件夹名称的一部分'],
  mendOrChangePrefix: ['Mend that, or change "prefix".', '请解决此问题，或更改“prefix”。'],
  folderTaken: [
    '{folder} was made by something else. Give each output a "prefix" or "suffix" of its own.',
    '{folder} 是由其他程序或输出创建的。请为每个输出设置各自的“prefix”或“suffix”。',
  ],
  alreadyWritten: ['{folder} is there already, and is not written again.', '{folder} 已存在，不再重复写入。'],
  strayField: [
    'the record has a field "{field}", which the file\'s first record lacks. List the fields in "columns".',
    '记录含有字段“{field}”，而文件的第一条记录没有该字段。请在“columns”中列出各字段。',
  ],
  gzipDamaged: ['is gzipped, but cut short or damaged ({reason}).', '是 gzip 文件，但不完整或已损坏（{reason}）。'],
  zipOrOffice: [
    'is a ZIP archive or an Office document. Unpack it, or save it as CSV or text.',
    '是 ZIP 压缩包或 Office 文档。请解压，或另存为 CSV 或文本。',
  ],
  officeDocument: ['is an Office document. Save it as CSV or text.', '是 Office 文档。请另存为 CSV 或文本。'],
  otherCompression: [
    'is packed with {codec}. Unpack it, or pack it with gzip.',
    '是用 {codec} 压缩的。请解压，或改用 gzip 压缩。',
  ],
  notText: [
    'is not text. Set "format": "binary" or a "parser", or name its "encoding".',
    '不是文本。请设置 "format": "binary" 或“parser”，或用“encoding”指明其编码。',
  ],
  oneJsonDocument: [
    'is one JSON document, not a JSON value per line. Read it with a "parser".',
    '是一个完整的 JSON 文档，而不是每行一个 JSON 值。请用“parser”读取。',
  ],
  notATable: ['is not a table that can be read: {reason}', '不是可读取的表格：{reason}'],
  noRowInHead: ['has no whole row in its first {size} KiB.', '的前 {size} KiB 中没有完整的行。'],
  gzipWithTail: [
    'is gzipped, and "tail" takes such files for rotated logs.',
    '是 gzip 文件，而“tail”会把这类文件视为已轮转的日志。',
  ],
  tooLargeForRecord: [
    'is too large for one record. Set "recordLength", or raise "maxLineBytes".',
    '太大，无法作为一条记录。请设置“recordLength”，或调大“maxLineBytes”。',
  ],
  preexisting: [
    'was there before the first start. Set "existing": true to read it.',
    '在首次启动之前就已存在。如需读取，请设置 "existing": true。',
  ],
  grownSinceRead: [
    'has grown since it was read, and what was added is skipped. Set "tail": true to follow appends, or raise "settle" for a slow writer.',
    '在读取之后又变大了，新增的内容已跳过。如需跟踪追加的内容，请设置 "tail": true；如果写入方较慢，请调大“settle”。',
  ],
  readUnderOtherName: ['was read before, under another name.', '此前已用另一个名称读取过。'],
  nothingNew: [
    'was read before, and holds nothing new. Copy it to a new name to read it again.',
    '此前已读取过，且没有新内容。如需再次读取，请把它复制为新的名称。',
  ],
  emptyFile: ['is empty. It is read once it holds something.', '是空的。有内容之后才会读取。'],
  unfinishedRecord: [
    'ends in an unfinished record, which waits for its end.',
    '的末尾有一条未写完的记录，正在等待它写完。',
  ],
  byteRange: ['{name}, bytes {from} to {until} of {end}', '{name}，第 {from} 至 {until} 字节，共 {end} 字节'],
  cannotOpen: ['cannot be opened: {reason}. It is read once it can be.', '无法打开：{reason}。能够打开后即会读取。'],
  checkFolder: ['Check the folder, or "path".', '请检查该文件夹或“path”。'],
  andMore: ['and {count#} more', '以及另外 {count#} 个'],
  quotedName: ['"{name}"', '“{name}”'],
  skippedFile: ['skipped "{name}", which {text}', '已跳过“{name}”：它{text}'],
  aboutFile: ['"{name}" {text}', '“{name}”{text}'],
  likewise: ['Likewise {names}.', '同样情况的还有{names}。'],
  tooManyNotices: [
    'there is more to say of files than fits here. Each batch lists it with what it read.',
    '关于文件的提示太多，这里显示不下。每个批次都会把它们与读取的内容一并列出。',
  ],
  hiddenName: ['has a hidden name.', '的名称是隐藏名称。'],
  temporaryName: ['has a temporary name. It is read once it is renamed.', '的名称是临时名称，重命名之后才会读取。'],
  globMismatch: ['does not match {glob}.', '与 {glob} 不匹配。'],
  subfolder: ['is a subfolder. Set "recursive": true to read it.', '是子文件夹。如需读取，请设置 "recursive": true。'],
  notRegularFile: ['is not a regular file, or is a link that leads nowhere.', '不是普通文件，或是失效的链接。'],
  unlistable: ['cannot be listed: {reason}.', '的内容无法列出：{reason}。'],
  tailingFromEnds: [
    'follows the files that are there from their ends. To read what they hold already, set "existing": true and start fresh.',
    '将从末尾开始跟踪现有的文件。如需读取其中已有的内容，请设置 "existing": true 并从头开始运行。',
  ],
  replacedContent: [
    'no longer holds what was read of it, and is read from its start as a new file.',
    '中已不再含有此前读取的内容，将作为新文件从头读取。',
  ],
  partlyReadFileGone: [
    'a file was deleted or replaced when only partly read. The rest is left out.',
    '有一个文件只读取了一部分就被删除或替换，其余内容已略去。',
  ],
  partlyReadFilesGone: [
    '{count} files were deleted or replaced when only partly read. The rest is left out.',
    '有 {count} 个文件只读取了一部分就被删除或替换，其余内容已略去。',
  ],
  statusCannotList: ['Cannot list {path}', '无法列出 {path} 的内容'],
  statusWatching: ['Watching {path}', '正在监视 {path}'],
  statusWaiting: ['Waiting for {path}, which does not exist yet', '正在等待 {path}，它还不存在'],
  notJson: ['is not JSON: {reason}.', '不是 JSON：{reason}。'],
  cannotRead: ['cannot read "{name}": {reason}.', '无法读取“{name}”：{reason}。'],
  truncatedWhileRead: ['"{name}" was cut short while it was being read.', '“{name}”在读取过程中被截断。'],
  goneBeforeRead: [
    'was deleted or replaced before it could be read, and its records are left out.',
    '在读取之前已被删除或替换，其中的记录已略去。',
  ],
  badLine: ['"{name}" line {line} {fault}', '“{name}”第 {line} 行{fault}'],
  invalidBytes: [
    'has {count#} byte {count|sequence that is|sequences that are} invalid in {encoding}, shown as \ufffd. If its text looks wrong, set "encoding".',
    '中有 {count#} 处字节序列不是有效的 {encoding}，已显示为 \ufffd。如果文本显示有误，请设置“encoding”。',
  ],
  partialRecord: [
    '"{name}" ends in {found} of the {length} bytes of a record. Check "recordLength".',
    '“{name}”的最后一条记录只有 {found} 字节，应为 {length} 字节。请检查“recordLength”。',
  ],
  parserResult: [
    'the parser must return an array of records or yield them, but returned {result}.',
    'parser 必须返回由记录组成的数组，或用 yield 逐条给出，但返回的是 {result}。',
  ],
  parserFailed: ['"{name}" could not be parsed: {reason}', '无法解析“{name}”：{reason}'],
  supportedAddresses: [
    'Use a folder on this computer, or an hdfs://, webhdfs:// or s3:// address.',
    '请使用本机上的文件夹，或 hdfs://、webhdfs://、s3:// 地址。',
  ],
  permissionDenied: ['permission is denied', '没有权限'],
  notPermitted: ['it is not permitted', '不允许此操作'],
  locked: ['another program has it locked', '被其他程序锁定'],
  notFound: ['it is not there', '不存在'],
  diskFull: ['the disk is full', '磁盘已满'],
  diskReadOnly: ['the disk is read-only', '磁盘是只读的'],
  notAFolder: ['a file stands where a folder must be', '应为文件夹的位置上是一个文件'],
  webAddress: [
    'starts with {scheme}://, and such addresses are not supported.',
    '以 {scheme}:// 开头，不支持这类地址。',
  ],
  holdsLogin: ['holds a login.', '含有登录信息。'],
  loginInHadoop: ["Remove it, and give it in Hadoop's settings.", '请将其删除，改在 Hadoop 的设置中提供。'],
  loginInKeys: [
    'Remove it, and set "accessKeyId" and "secretAccessKey".',
    '请将其删除，改为设置“accessKeyId”和“secretAccessKey”。',
  ],
  loginInUser: ['Remove it, and set "user".', '请将其删除，改为设置“user”。'],
  noBucket: ['names no bucket.', '没有指明存储桶。'],
  writeS3Address: [
    'Write it like "s3://my-bucket/input". A server of your own goes in "endpoint".',
    '请写成 "s3://my-bucket/input" 这样的形式。自建的服务器请填在“endpoint”中。',
  ],
  noNamenode: ['names no namenode.', '没有指明 NameNode。'],
  writeHdfsAddress: ['Write it like "{scheme}://namenode/input".', '请写成 "{scheme}://namenode/input" 这样的形式。'],
  aboutSetting: ['"{setting}" {fault}', '“{setting}”{fault}'],
  clusterOnlySetting: [
    '"{setting}" starts with {scheme}://, which only a Spark cluster can reach.',
    '“{setting}”以 {scheme}:// 开头，只有 Spark 集群才能访问。',
  ],
  toRunHere: ['To run it here: {remedy}', '若要在本机运行：{remedy}'],
  unusedOnRemote: [
    '"{name}" has no effect, since "{setting}" is on {kind}.',
    '“{name}”不起作用，因为“{setting}”位于 {kind}。',
  ],
  unusedLocally: [
    '"{name}" has no effect, since "{setting}" is on this computer.',
    '“{name}”不起作用，因为“{setting}”位于本机。',
  ],
  removeIt: ['Remove it.', '请将其删除。'],
  noSparkFileSystem: [
    'Spark has no file system for {scheme}://. Add its connector to spark.jars.packages.',
    'Spark 没有用于 {scheme}:// 的文件系统。请把相应的连接器加入 spark.jars.packages。',
  ],
  clusterOnly: [
    'only a Spark cluster can reach {scheme}:// addresses. {remedy}',
    '只有 Spark 集群才能访问 {scheme}:// 地址。{remedy}',
  ],
  hadoopFailed: ['Hadoop failed on {path}: {reason}.', 'Hadoop 处理 {path} 时失败：{reason}。'],
  cannotSpool: ['cannot gather a part file in {folder} ({reason}).', '无法在 {folder} 中暂存 part 文件（{reason}）。'],
});
