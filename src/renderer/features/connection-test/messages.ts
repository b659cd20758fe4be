import { translated } from '../../ui/language.ts';

const english = { test: 'Test connection', testing: 'Testing…' };

export const messages = translated(english, { test: '测试连接', testing: '正在测试…' });
