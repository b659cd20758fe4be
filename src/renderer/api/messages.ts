import { translated } from '../ui/language.ts';

const english = {
  notConnected: 'The connection to Weir is lost. Try again once it is back.',
};

export const messages = translated(english, {
  notConnected: '与 Weir 的连接已断开。请在恢复连接后重试。',
});
