import { defineMessages } from '../catalog.ts';

/** The desktop app, and the backend that answers its page. */
export const messages = defineMessages('app', {
  closing: ['Weir is closing.', 'Weir 正在关闭。'],
  unknownCall: ['Weir has no call named {name}.', 'Weir 没有名为 {name} 的调用。'],
  badArgument: ['{name} was called with a bad argument. {faults}', '调用 {name} 时的参数有误。{faults}'],
  foreignPage: ["Only Weir's own page may call Weir.", '只有 Weir 自己的页面才能调用 Weir。'],
  notBuilt: [
    'The interface is not built. Run "npm run build" in {folder}.',
    '界面尚未构建。请在 {folder} 中运行 "npm run build"。',
  ],
  servicesStopped: [
    "Weir's services stopped: {cause}. Start Weir again; finished batches are kept.",
    'Weir 的服务已停止：{cause}。请重新启动 Weir；已完成的批次都已保留。',
  ],
  threadExited: ['their thread exited', '服务线程已退出'],
  mustClose: ['Weir has to close', 'Weir 必须关闭'],
  earlierInstanceOpen: [
    'The Weir before this one has still not closed. End its process, and start again.',
    '上一个 Weir 仍未关闭。请结束它的进程，然后重新启动。',
  ],
  consoleBusy: [
    'This console is running a command. Press Ctrl-C to stop it first.',
    '此控制台正在运行命令。请先按 Ctrl-C 停止它。',
  ],
  linesNotShown: [
    '… {count#} {count|line|lines} not shown: more output than a console can display.\n',
    '…有 {count#} 行未显示：输出太多，控制台无法全部显示。\n',
  ],
  folderNotListed: [
    '{path} cannot be listed: {cause}. Choose another folder.',
    '无法列出 {path} 的内容：{cause}。请选择其他文件夹。',
  ],
  noSuchFolder: ['there is no such folder', '该文件夹不存在'],
});
