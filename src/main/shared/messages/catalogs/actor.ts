import { defineMessages } from '../catalog.ts';

export const messages = defineMessages('actor', {
  takingFromScript: ['Taking messages from its script', '正在接收来自脚本的消息'],
  unreachable: [
    'Nothing can reach this actor. Give it a "port".',
    '没有任何途径能向此 Actor 发送消息。请为它设置 "port"。',
  ],
  lineNotJson: ['{sender} sent a line that is not JSON: {reason}', '{sender} 发来的一行不是 JSON：{reason}'],
  restarted: ['the actor was restarted', 'Actor 已重启'],
  failed: ['the actor failed', 'Actor 出错'],
  failedTooOften: [
    'the actor failed again after {count} {count|restart|restarts} within {within}',
    'Actor 在 {within} 内重启 {count} 次后再次出错',
  ],
  stopped: ['the actor has stopped.', 'Actor 已停止。'],
  threadEndedBeforeReply: ["the actor's thread ended before it had answered.", 'Actor 尚未回复，它的线程就已结束。'],
  runEndedBeforeReply: ['the run ended before the actor had answered.', 'Actor 尚未回复，运行就已结束。'],
  runEnded: ['the run has ended, and its actor takes no more messages.', '运行已结束，其 Actor 不再接收消息。'],
});
