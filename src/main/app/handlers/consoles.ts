import { z } from 'zod';
import type { ConsoleCalls } from '../../shared/contract/consoles.ts';
import type { Consoles } from '../backend/consoles.ts';
import { effect, type Handlers, text } from './handler.ts';

const line = z.string().max(100_000);
const oneConsole = z.strictObject({ id: text });

export function consoleHandlers(consoles: Consoles): Handlers<ConsoleCalls> {
  return {
    'consoles.run': effect(z.strictObject({ id: text, line }), ({ id, line }, page) => consoles.run(page, id, line)),
    'consoles.input': effect(z.strictObject({ id: text, lines: z.array(z.string()) }), ({ id, lines }, page) =>
      consoles.get(page, id)?.input.push(lines),
    ),
    'consoles.endInput': effect(oneConsole, ({ id }, page) => consoles.get(page, id)?.input.end()),
    'consoles.interrupt': effect(oneConsole, ({ id }, page) => consoles.get(page, id)?.keys.press()),
    'consoles.complete': { argument: z.strictObject({ line }), run: ({ line }, page) => consoles.complete(page, line) },
  };
}
