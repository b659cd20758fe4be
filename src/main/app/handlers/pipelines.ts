import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { describeCatalog } from '../../catalog/index.ts';
import { version } from '../../cli/version.ts';
import { listExamples, nodeTypesOf } from '../../services/pipelines/examples.ts';
import { saveText } from '../../services/pipelines/save-text.ts';
import type { OpenedPipeline, PipelineCalls } from '../../shared/contract/pipelines.ts';
import type { Consoles } from '../backend/consoles.ts';
import { type OpenedPipelines, planOf } from '../backend/opened-pipelines.ts';
import { effect, type Handlers, nothing, onScreen, text } from './handler.ts';

const oneFile = z.strictObject({ path: text });

export function pipelineHandlers(
  pipelines: OpenedPipelines,
  consoles: Consoles,
  home: string,
): Handlers<PipelineCalls> {
  function shownOn(page: number, opened: OpenedPipeline): OpenedPipeline {
    if (opened.document) consoles.setFolder(page, dirname(opened.path));
    return opened;
  }

  return {
    'app.info': { argument: nothing, run: () => ({ version: version(), home, initialPath: pipelines.initialPath() }) },
    'catalog.list': { argument: nothing, run: () => describeCatalog() },
    'examples.list': {
      argument: nothing,
      run: () => listExamples(home).map((example) => ({ ...example, types: nodeTypesOf(example) })),
    },
    'pipelines.recent': { argument: nothing, run: () => pipelines.recent() },
    'pipelines.open': { argument: oneFile, run: async ({ path }, page) => shownOn(page, await pipelines.open(path)) },
    'pipelines.create': {
      argument: z.strictObject({ copyOf: z.string().optional() }),
      run: ({ copyOf }) => pipelines.create(copyOf === undefined ? undefined : Buffer.from(copyOf, 'base64')),
    },
    'pipelines.trust': { argument: oneFile, run: ({ path }) => pipelines.trust(path) },
    'pipelines.keepDraft': {
      argument: oneFile.extend({ text: z.string().nullable() }),
      run: ({ path, text }) => pipelines.keepDraft(path, text),
    },
    'pipelines.save': {
      argument: oneFile.extend({ text: z.string(), to: text.optional() }),
      run: async ({ path, text, to }, page) => shownOn(page, await pipelines.save(path, text, to)),
    },
    'pipelines.close': effect(oneFile, ({ path }) => pipelines.forget(path)),
    'pipelines.export': effect(onScreen.extend({ to: text }), async ({ to, ...shown }) => {
      const { scriptOf } = await import('../../api/export/script.ts');
      const plan = planOf(pipelines.load(shown, { offline: true }));
      await saveText(resolve(to), scriptOf(plan, resolve(to)));
    }),
  };
}
