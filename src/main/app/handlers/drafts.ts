import { z } from 'zod';
import { pipelineSettings } from '../../engine/plan/pipeline-settings.ts';
import { checkText } from '../../services/pipelines/pipeline-file.ts';
import type { DraftCalls } from '../../shared/contract/drafts.ts';
import { type Handlers, handler, nothing, text } from './handler.ts';

export const draftHandlers: Handlers<DraftCalls> = {
  'drafts.check': handler(z.strictObject({ path: text, text: z.string() }), [], ({ path, text }) => {
    const { problems, guarantees } = checkText(path, text);
    return { problems, guarantees };
  }),
  'drafts.settings': handler(nothing, [], () =>
    Object.fromEntries(Object.entries(pipelineSettings).map(([name, { info }]) => [name, info])),
  ),
};
