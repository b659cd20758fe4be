import { dirname } from 'node:path';
import { z } from 'zod';
import { describeCatalog } from '../../catalog/index.ts';
import { version } from '../../cli/version.ts';
import { listExamples } from '../../services/examples.ts';
import type { PipelineCalls } from '../../shared/contract/pipelines.ts';
import type { BackendOptions, Host } from '../backend/api.ts';
import type { Consoles } from '../backend/consoles.ts';
import type { OpenedPipelines } from '../backend/opened-pipelines.ts';
import { type Handlers, nothing, text } from './handler.ts';

const oneFile = z.strictObject({ path: text });

export function pipelineHandlers(
  pipelines: OpenedPipelines,
  consoles: Consoles,
  { home, chooseFile }: Pick<BackendOptions & Host, 'home' | 'chooseFile'>,
): Handlers<PipelineCalls> {
  return {
    'app.info': { argument: nothing, run: () => ({ version: version(), home, initialPath: pipelines.initialPath() }) },
    'catalog.list': { argument: nothing, run: () => describeCatalog() },
    'examples.list': { argument: nothing, run: () => listExamples(home) },
    'pipelines.recent': { argument: nothing, run: () => pipelines.recent() },
    'pipelines.open': {
      argument: oneFile,
      async run({ path }, page) {
        const opened = await pipelines.open(path);
        if (opened.document) consoles.setFolder(page, dirname(opened.path));
        return opened;
      },
    },
    'pipelines.trust': { argument: oneFile, run: ({ path }) => pipelines.trust(path) },
    'pipelines.choose': { argument: nothing, run: () => chooseFile() },
  };
}
