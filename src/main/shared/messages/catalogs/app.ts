import { defineMessages } from '../catalog.ts';

/** The desktop app, the server and the backend behind them. */
export const messages = defineMessages('app', {
  closing: ['Weir is closing.', 'Weir 正在关闭。'],
});
