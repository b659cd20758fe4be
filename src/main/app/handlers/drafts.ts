import { dirname } from 'node:path';
import { z } from 'zod';
import { catalog } from '../../catalog/index.ts';
import { checkPipeline } from '../../engine/plan/check-pipeline.ts';
import { parseJson } from '../../engine/plan/parse-json.ts';
import { pipelineSettings } from '../../engine/plan/pipeline-settings.ts';
import type { DraftCalls } from '../../shared/contract/drafts.ts';
import { type Handlers, nothing, text } from './handler.ts';

export const draftHandlers: Handlers<DraftCalls> = {
  'drafts.check': {
    argument: z.strictObject({ path: text, text: z.string() }),
    run({ path, text }) {
      const { value, problems: faults } = parseJson(text);
      if (faults.length > 0) return { problems: faults, guarantees: {} };
      const { problems, guarantees } = checkPipeline(value, catalog, { path, baseDir: dirname(path) });
      return { problems, guarantees };
    },
  },
  'drafts.settings': {
    argument: nothing,
    run: () => Object.fromEntries(Object.entries(pipelineSettings).map(([name, { info }]) => [name, info])),
  },
};
