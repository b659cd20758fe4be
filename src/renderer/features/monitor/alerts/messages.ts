import { translated } from '../../../ui/language.ts';

const english = {
  alerts: 'Alerts',
  save: 'Save',
  about:
    'Weir sends a desktop notification for any pipeline that runs here, unless you are looking at it: once for each spell of trouble, and at most every five minutes.',
  blocked: 'Notifications are blocked for this page. Allow them in the browser’s settings for the site.',
  onFailure: 'When a batch fails',
  onDelay: 'When results are late by',
  onSilence: 'When there is no input for',
  off: 'Off',
  failure: (name: string): string => `${name} has failed`,
  delay: (name: string): string => `${name} is late`,
  silence: (name: string): string => `${name} is silent`,
  late: (span: string): string => `Its results are ${span} behind.`,
  silent: (span: string): string => `It has had no input for ${span}.`,
};

export const messages = translated(english, {
  alerts: '告警',
  save: '保存',
  about: '对于在这里运行的管道，只要你没有正在查看它，Weir 就会发送桌面通知：每次异常只通知一次，且至少间隔五分钟。',
  blocked: '此页面的通知已被阻止。请在浏览器的网站设置中允许通知。',
  onFailure: '批次失败时',
  onDelay: '结果延迟达到',
  onSilence: '持续没有输入达到',
  off: '关闭',
  failure: (name) => `${name} 运行失败`,
  delay: (name) => `${name} 出现延迟`,
  silence: (name) => `${name} 没有输入`,
  late: (span) => `结果已落后 ${span}。`,
  silent: (span) => `已有 ${span} 没有收到输入。`,
});
