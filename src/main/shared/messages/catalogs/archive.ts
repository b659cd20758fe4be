import { defineMessages } from '../catalog.ts';

/** Exporting a history as a file, and importing one. Those that start with a small letter are causes for `damaged`. */
export const messages = defineMessages('archive', {
  messageLeftOut: [
    'The message was left out of the export, since it may quote a record.',
    '此消息可能引用了记录，因此导出时已略去。',
  ],
  notAnArchive: [
    '{file} does not begin as an exported history does. If it is packed, unpack it; if an editor has saved it, ask for a new export.',
    '{file} 的开头与导出的历史不符。如果它是压缩包，请先解压；如果它被编辑器保存过，请重新获取一份导出文件。',
  ],
  otherFormat: [
    '{file} has format {format}, and this Weir reads format {known}. Update Weir.',
    '{file} 的格式版本是 {format}，而此 Weir 读取的是版本 {known}。请更新 Weir。',
  ],
  nameTaken: [
    'There is a history named "{name}" already, and it was left untouched. Choose another name.',
    '已有名为“{name}”的历史，它未作改动。请另选一个名称。',
  ],
  badName: ["The history's name {reason} Give it another with --as.", '历史的名称{reason}请用 --as 另取一个名称。'],
  renamed: [
    '"{wanted}" has a history here already, so this one is named "{name}".',
    '此处已有“{wanted}”的历史，因此这一份命名为“{name}”。',
  ],
  withoutRecords: [
    'It was exported without records, so it shows timings and counts, and cannot be replayed.',
    '它导出时不含记录，因此只显示耗时和计数，无法回放。',
  ],
  stopped: ['Stopped, and nothing was imported.', '已停止，没有导入任何内容。'],
  noSpace: ['Nothing was imported: {reason}. Free some space.', '没有导入任何内容：{reason}。请释放一些空间。'],
  damaged: [
    '{file} is damaged, and nothing was imported: {cause}. Ask for a new export.',
    '{file} 已损坏，没有导入任何内容：{cause}。请重新获取一份导出文件。',
  ],
  cutOff: ['it is cut off', '文件被截断'],
  dataAfterEnd: ['it goes on after its end', '结束标记之后还有内容'],
  entryTooLarge: ['it holds an entry of over 1 GiB', '其中有超过 1 GiB 的条目'],
  entryCutOff: ['it ends in the middle of an entry', '文件在某个条目的中途结束'],
  entryUnreadable: ['it holds an entry that cannot be read', '其中有无法读取的条目'],
  unknownTable: ['it holds an entry that is no table of a history', '其中有不属于任何历史表的条目'],
  badCell: ['{table}.{column} is wrong: {reason}', '{table}.{column} 有误：{reason}'],
  badJson: ['it is not in the form that Weir writes', '它不是 Weir 写入的格式'],
  noRun: ['it holds no run', '其中没有任何运行'],
  noInterval: ['a run has no interval', '某次运行没有批次间隔'],
  inputIncomplete: ['the input of a batch is incomplete', '某个批次的输入不完整'],
});
