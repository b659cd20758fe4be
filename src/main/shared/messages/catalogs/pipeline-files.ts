import { defineMessages } from '../catalog.ts';

/** Reading, saving and trusting pipeline files. A problem starts with a small letter, to follow the name of its file. */
export const messages = defineMessages('pipeline-files', {
  isFolder: ['this is a folder.', '这是一个文件夹。'],
  nameFileInFolder: ['Name a .weir.json file in it.', '请指定其中的某个 .weir.json 文件。'],
  tooLarge: ['the file is over {size} MiB.', '文件超过了 {size} MiB。'],
  keepDataOutside: [
    'Keep bulk data in files, and read them with a source.',
    '请把大量数据放在单独的文件中，再用数据源读取。',
  ],
  saveAsUtf8: ['Save the file as UTF-8.', '请把文件另存为 UTF-8。'],
  missing: ['there is no such file.', '该文件不存在。'],
  checkPath: ['Check its name and folder.', '请检查文件名和所在的文件夹。'],
  unreadable: ['the file cannot be read: {reason}.', '无法读取该文件：{reason}。'],
  checkPermissions: ['Check its permissions.', '请检查它的权限。'],
  notSaved: ['{path} was not saved: {cause}. Save it elsewhere.', '未能保存 {path}：{cause}。请保存到其他位置。'],
  notPlainFile: ['it is not a plain file', '它不是普通文件'],
  folderMissing: ['its folder does not exist', '它所在的文件夹不存在'],
  readOnly: ['it or its folder is read-only', '它或它所在的文件夹是只读的'],
  diskFull: ['the disk is full', '磁盘已满'],
  changedOnDisk: [
    '{file} has just changed on disk, and was not saved. Choose which version to keep.',
    '磁盘上的 {file} 刚刚发生了变化，因此没有保存。请选择要保留的版本。',
  ],
  exampleReadOnly: [
    'The bundled examples are never changed. Save your copy in another folder.',
    '内置示例不能修改。请把副本保存到其他文件夹。',
  ],
  draftNotKept: [
    'Your edits would not survive a crash: {reason}. Save them, or make room there.',
    '一旦崩溃，你的修改将会丢失：{reason}。请保存修改，或在该处腾出空间。',
  ],
  notAsShown: [
    '{file} is not the file that was shown. Open it again, and look before trusting it.',
    '{file} 与之前显示的内容不同。请重新打开，查看之后再信任它。',
  ],
  untrusted: [
    '{file} holds code that you have not trusted. Trust it to run it.',
    '{file} 含有你尚未信任的代码。信任之后才能运行。',
  ],
  dataFolderUnwritable: ['the data folder cannot be written: {reason}.', '无法写入数据文件夹：{reason}。'],
  makeRoom: [
    'Make room there, or set WEIR_HOME to another folder.',
    '请在该处腾出空间，或把 WEIR_HOME 设为其他文件夹。',
  ],
  exampleNotReady: ['the example is not ready, because {reason}', '示例尚未就绪，因为 {reason}'],
  commandFailed: ['"{command}" failed: {output}', '"{command}" 执行失败：{output}'],
  openAgain: ['Open it again once that is mended.', '解决之后请重新打开它。'],
});
