import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { describeCatalog } from '../../catalog/index.ts';
import { version } from '../../cli/version.ts';
import { listExamples, nodeTypesOf } from '../../services/pipelines/examples.ts';
import { saveText } from '../../services/pipelines/save-text.ts';
import type { OpenedPipeline, PipelineCalls } from '../../shared/contract/pipelines.ts';
import type { Consoles } from '../backend/consoles.ts';
import { effect, type Handlers, handler, nothing, onScreen, text } from './handler.ts';

const oneFile = z.strictObject({ path: text });

/** A page's consoles start in the folder of the pipeline that the page shows. */
function showOn(page: number, consoles: Consoles, opened: OpenedPipeline): OpenedPipeline {
  if (opened.document) consoles.setFolder(page, dirname(opened.path));
  return opened;
}

export const pipelineHandlers: Handlers<PipelineCalls> = {
  'app.info': handler(nothing, ['home', 'pipelines'], (_, { home, pipelines }) => ({
    version: version(),
    home,
    initialPath: pipelines.initialPath(),
  })),
  'catalog.list': handler(nothing, [], () => describeCatalog()),
  'examples.list': handler(nothing, ['home'], (_, { home }) =>
    listExamples(home).map((example) => ({ ...example, types: nodeTypesOf(example) })),
  ),
  'pipelines.recent': handler(nothing, ['pipelines'], (_, { pipelines }) => pipelines.recent()),
  'pipelines.open': handler(oneFile, ['pipelines', 'consoles'], async ({ path }, { pipelines, consoles }, page) =>
    showOn(page, consoles, await pipelines.open(path)),
  ),
  'pipelines.create': handler(
    z.strictObject({ copyOf: z.string().optional() }),
    ['pipelines'],
    ({ copyOf }, { pipelines }) => pipelines.create(copyOf === undefined ? undefined : Buffer.from(copyOf, 'base64')),
  ),
  'pipelines.trust': handler(oneFile, ['pipelines'], ({ path }, { pipelines }) => pipelines.trust(path)),
  'pipelines.keepDraft': handler(
    oneFile.extend({ text: z.string().nullable() }),
    ['pipelines'],
    ({ path, text }, { pipelines }) => pipelines.keepDraft(path, text),
  ),
  'pipelines.save': handler(
    oneFile.extend({ text: z.string(), to: text.optional() }),
    ['pipelines', 'consoles'],
    async ({ path, text, to }, { pipelines, consoles }, page) =>
      showOn(page, consoles, await pipelines.save(path, text, to)),
  ),
  'pipelines.close': effect(oneFile, ['pipelines'], ({ path }, { pipelines }) => pipelines.forget(path)),
  'pipelines.export': effect(onScreen.extend({ to: text }), ['pipelines'], async ({ to, ...shown }, { pipelines }) => {
    const { scriptOf } = await import('../../api/export/script.ts');
    await saveText(resolve(to), scriptOf(pipelines.plan(shown, { offline: true }), resolve(to)));
  }),
};
