import { z } from 'zod';
import type { ConsoleCalls } from '../../shared/contract/consoles.ts';
import { effect, type Handlers, handler, text } from './handler.ts';

const line = z.string().max(100_000);
const oneConsole = z.strictObject({ id: text });

export const consoleHandlers: Handlers<ConsoleCalls> = {
  'consoles.run': effect(oneConsole.extend({ line }), ['consoles'], ({ id, line }, { consoles }, page) =>
    consoles.run(page, id, line),
  ),
  'consoles.input': effect(
    oneConsole.extend({ lines: z.array(z.string()) }),
    ['consoles'],
    ({ id, lines }, { consoles }, page) => consoles.get(page, id)?.input.push(lines),
  ),
  'consoles.endInput': effect(oneConsole, ['consoles'], ({ id }, { consoles }, page) =>
    consoles.get(page, id)?.input.end(),
  ),
  'consoles.interrupt': effect(oneConsole, ['consoles'], ({ id }, { consoles }, page) =>
    consoles.get(page, id)?.keys.press(),
  ),
  'consoles.complete': handler(z.strictObject({ line }), ['consoles'], ({ line }, { consoles }, page) =>
    consoles.complete(page, line),
  ),
};
