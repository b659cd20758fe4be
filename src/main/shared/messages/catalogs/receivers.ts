import { defineMessages } from '../catalog.ts';

/** What every receiver may say: its life cycle, its write-ahead log, and the `receiver` node. */
export const messages = defineMessages('receivers', {
  starting: ['Starting', '正在启动'],
  receiving: ['Receiving', '正在接收'],
  stopped: ['Stopped: {reason}', '已停止：{reason}'],
  stoppedReceiving: ['stopped receiving: {reason}', '已停止接收：{reason}'],
  noReason: ['no reason was given', '未给出原因'],
  onStopFailed: ['onStop failed', 'onStop 失败'],
  noticesLimited: ['Further messages are left out for a few seconds.', '接下来几秒内的消息将被省略。'],
  oneOfSeveral: ['receiver {number} of {count}: {text}', '接收器 {number}（共 {count} 个）：{text}'],
  errorInCode: ['{error} ({setting} line {line})', '{error}，位于 {setting} 第 {line} 行'],
  noCoreLeft: [
    '{count#} received, none processed: the receivers hold every core',
    '已接收 {count#} 条，均未处理：接收器占用了所有核心',
  ],

  notStarted: [
    'the receiver has not been started. Do its work in onStart(), not in its constructor.',
    '接收器尚未启动。请在 onStart() 中开始工作，而不是在构造函数中。',
  ],
  notAReceiver: [
    '"class" must extend Receiver and have an onStart method. Write it like class extends Receiver { onStart() { … } }.',
    '"class" 必须继承 Receiver 并带有 onStart 方法。请写成 class extends Receiver { onStart() { … } } 这样的形式。',
  ],
  startHangs: [
    '"setup" or its constructor does not end, as in an endless loop. If it is only slow, raise "stallTimeout".',
    '"setup" 或构造函数一直没有结束，可能陷入了死循环。如果只是运行较慢，请调大 "stallTimeout"。',
  ],
  runEnded: ['the run has ended, and nothing more can be stored.', '运行已结束，无法再存储任何记录。'],
  storingAfterStop: [
    'the receiver goes on storing after the stop, and is cut off. End its loop once isStopped().',
    '接收器在停止后仍在存储记录，已被强制中断。请在 isStopped() 为 true 时结束循环。',
  ],
  tooFarAhead: [
    'the receiver is too far ahead of the pipeline. Await store(), which waits for room.',
    '接收器领先管道太多。请对 store() 使用 await，它会等到有空间时再继续。',
  ],
  didNotStop: [
    'the receiver did not stop, and was cut off. Let onStop() finish, and end loops once isStopped().',
    '接收器没有停止，已被强制中断。请确保 onStop() 能够结束，并在 isStopped() 为 true 时结束循环。',
  ],
  disconnected: ['the receiver is gone.', '接收器已不存在。'],
  endedUnexpectedly: ['the receiver went away', '接收器意外退出'],
  threadEnded: ["the receiver's thread ended.", '接收器的线程已结束。'],
  calledExit: ["the receiver's code called process.exit({code})", '接收器的代码调用了 process.exit({code})'],

  logCannotOpen: [
    'its write-ahead log cannot be opened ({reason}). Check that the data folder is writable and has room.',
    '无法打开它的预写日志（{reason}）。请检查数据文件夹是否可写、空间是否充足。',
  ],
  logCannotWrite: [
    'its write-ahead log cannot be written ({reason}). Receiving waits until it can: make room on the disk, or check the data folder.',
    '无法写入它的预写日志（{reason}）。接收将暂停，直到可以写入：请清理磁盘空间，或检查数据文件夹。',
  ],
  recordsNotLogged: [
    'the records that it could not write to its log were not stored, and not acknowledged.',
    '未能写入日志的记录没有被存储，也没有被确认。',
  ],
  logTailDamaged: [
    '{bytes} bytes of its write-ahead log are damaged and cannot be read. They are kept in {path}.',
    '它的预写日志中有 {bytes} 字节已损坏，无法读取。这些字节已另存到 {path}。',
  ],
  logBlockDamaged: [
    'its write-ahead log is damaged, and {count} of its records cannot be read. With "onError": "skip" the node goes on without them.',
    '它的预写日志已损坏，其中 {count} 条记录无法读取。设置 "onError": "skip" 后，节点会跳过这些记录继续运行。',
  ],

  payloadUnreadable: [
    'the message is not {format}: {reason}. Set "format" to "text", or "onError" to "skip".',
    '消息不是 {format}：{reason}。请把 "format" 设为 "text"，或把 "onError" 设为 "skip"。',
  ],
});
