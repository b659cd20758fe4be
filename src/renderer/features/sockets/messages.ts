import { translated } from '../../ui/language.ts';
import { counted, measured } from '../../ui/messages.ts';

const english = {
  sockets: 'Sockets',
  start: 'Start a socket server',
  none: 'Run nc -lk 9999 in a console to type lines into a pipeline.',
  clients: (count: number): string => (count === 0 ? 'no clients' : counted(count, 'client')),
  waiting: (count: number): string => `${counted(count, 'line')} waiting`,
  server: (command: string, address: string): string => `${command} is listening on ${address}`,
  client: (address: string): string => `↳ ${address}`,
  connected: (address: string): string => `${address} is connected`,
  more: (count: number): string => `↳ ${count.toLocaleString('en')} more`,
};

export const messages = translated(english, {
  sockets: '套接字',
  start: '启动套接字服务器',
  none: '在控制台运行 nc -lk 9999，即可向管道输入文本行。',
  clients: (count) => (count === 0 ? '无客户端' : measured(count, '个客户端')),
  waiting: (count) => measured(count, '行待发送'),
  server: (command, address) => `${command} 正在监听 ${address}`,
  client: (address) => `↳ ${address}`,
  connected: (address) => `${address} 已连接`,
  more: (count) => `↳ 另有 ${measured(count, '个')}`,
});
