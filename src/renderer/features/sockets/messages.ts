const counted = (count: number, one: string): string => `${count.toLocaleString('en')} ${one}${count === 1 ? '' : 's'}`;

export const messages = {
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
