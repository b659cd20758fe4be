import { z } from 'zod';
import type { ImportCalls } from '../../shared/contract/imports.ts';
import { effect, type Handlers, handler, nothing, text } from './handler.ts';

const oneImport = z.strictObject({ id: text });

export const importHandlers: Handlers<ImportCalls> = {
  'imports.start': handler(oneImport.extend({ source: text }), ['imports'], ({ id, source }, { imports }) =>
    imports.start(id, source),
  ),
  'imports.stop': effect(oneImport, ['imports'], ({ id }, { imports }) => imports.stop(id)),
  'imports.list': handler(nothing, ['imports'], (_, { imports }) => imports.list()),
};
