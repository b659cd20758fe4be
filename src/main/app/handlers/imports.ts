import { z } from 'zod';
import type { ImportCalls } from '../../shared/contract/imports.ts';
import type { Imports } from '../backend/imports.ts';
import { effect, type Handlers, nothing, text } from './handler.ts';

export function importHandlers(imports: Imports): Handlers<ImportCalls> {
  return {
    'imports.start': {
      argument: z.strictObject({ id: text, source: text }),
      run: ({ id, source }) => imports.start(id, source),
    },
    'imports.stop': effect(z.strictObject({ id: text }), ({ id }) => imports.stop(id)),
    'imports.list': { argument: nothing, run: () => imports.list() },
  };
}
