import { z } from 'zod';
import type { Previews } from '../../services/pipelines/previews.ts';
import type { PreviewCalls } from '../../shared/contract/preview.ts';
import { type OpenedPipelines, planOf } from '../backend/opened-pipelines.ts';
import { type Handlers, onScreen, text } from './handler.ts';

const sample = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('lines'), text: z.string(), json: z.boolean() }),
  z.strictObject({ kind: z.literal('taken'), id: z.number() }),
]);
const request = onScreen.extend({ samples: z.array(z.tuple([z.string(), sample])) });

export function previewHandlers(
  previewsOf: (page: number) => Previews,
  pipelines: OpenedPipelines,
): Handlers<PreviewCalls> {
  return {
    'preview.run': {
      argument: request,
      run: ({ samples, ...shown }, page) => previewsOf(page).run(pipelines.trustedText(shown), samples),
    },
    'preview.take': {
      argument: onScreen.extend({ source: text, from: z.enum(['peek', 'recent']) }),
      run: ({ source, from, ...shown }, page) => previewsOf(page).take(pipelines.trustedText(shown), source, from),
    },
    'preview.asTest': {
      argument: request.extend({ node: text }),
      run: ({ samples, node, ...shown }, page) => previewsOf(page).asTest(pipelines.trustedText(shown), samples, node),
    },
    'tests.run': {
      argument: onScreen,
      run: (shown, page) =>
        previewsOf(page).test(planOf(pipelines.load(pipelines.trustedText(shown), { offline: true }))),
    },
  };
}
