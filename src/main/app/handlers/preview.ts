import { z } from 'zod';
import type { PreviewCalls } from '../../shared/contract/preview.ts';
import { type Handlers, handler, onScreen, text } from './handler.ts';

const sample = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('lines'), text: z.string(), json: z.boolean() }),
  z.strictObject({ kind: z.literal('taken'), id: z.number() }),
]);
const request = onScreen.extend({ samples: z.array(z.tuple([z.string(), sample])) });

export const previewHandlers: Handlers<PreviewCalls> = {
  'preview.run': handler(request, ['previews', 'pipelines'], ({ samples, ...shown }, { previews, pipelines }, page) =>
    previews.of(page).run(pipelines.trustedText(shown), samples),
  ),
  'preview.take': handler(
    onScreen.extend({ source: text, from: z.enum(['peek', 'recent']) }),
    ['previews', 'pipelines'],
    ({ source, from, ...shown }, { previews, pipelines }, page) =>
      previews.of(page).take(pipelines.trustedText(shown), source, from),
  ),
  'preview.asTest': handler(
    request.extend({ node: text }),
    ['previews', 'pipelines'],
    ({ samples, node, ...shown }, { previews, pipelines }, page) =>
      previews.of(page).asTest(pipelines.trustedText(shown), samples, node),
  ),
  'tests.run': handler(onScreen, ['previews', 'pipelines'], (shown, { previews, pipelines }, page) =>
    previews.of(page).test(pipelines.trustedPlan(shown, { offline: true })),
  ),
};
