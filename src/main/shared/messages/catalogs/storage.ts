import { defineMessages } from '../catalog.ts';

/** The database that holds a pipeline's history and checkpoint. */
export const messages = defineMessages('storage', {
  failed: ['{file}: {reason}.', '{file}：{reason}。'],
  diskFull: [
    'The disk is full. Free some space: what was committed is intact.',
    '磁盘已满。请释放一些空间；已提交的内容完好无损。',
  ],
  checkDisk: [
    'Check that its disk has room and is working: what was committed is intact.',
    '请检查磁盘是否还有空间、是否工作正常；已提交的内容完好无损。',
  ],
  damaged: [
    'The file is damaged. Move its folder away to start that pipeline over.',
    '文件已损坏。移走它所在的文件夹，即可让该管道从头开始。',
  ],
  makeWritable: [
    'Make the folder writable, or set WEIR_HOME to another.',
    '请让该文件夹可写，或把 WEIR_HOME 设为其他文件夹。',
  ],
  newerSchema: [
    '{file} was written by a newer Weir: its schema is version {version}, and this Weir reads up to {known}. It was left untouched. Update Weir, or set WEIR_HOME to another folder.',
    '{file} 由更新版本的 Weir 写入：它的结构版本是 {version}，而此 Weir 最高只能读取版本 {known}。文件未作改动。请更新 Weir，或把 WEIR_HOME 设为其他文件夹。',
  ],
  empty: ['{file} holds no history.', '{file} 中没有历史。'],
  lockedByRun: [
    '"{name}" is already running, in another window or terminal. Stop it there, or give this pipeline another name.',
    '“{name}”已在另一个窗口或终端中运行。请在那里停止它，或为此管道另取一个名称。',
  ],
  lockedByImport: [
    '"{name}" is being imported in another window or terminal. Stop it there, or wait for it.',
    '另一个窗口或终端正在导入“{name}”。请在那里停止导入，或等待它完成。',
  ],
  notDeleted: [
    '"{name}" is running or being recorded, and nothing was deleted. Stop it first.',
    '“{name}”正在运行或正在被记录，因此没有删除任何内容。请先停止它。',
  ],
});
