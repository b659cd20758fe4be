import type { Services } from '../../services/index.ts';
import { testNodeConnection } from '../../services/pipelines/connection-test.ts';
import type { ConnectionTestCalls } from '../../shared/contract/connection-test.ts';
import { InputError } from '../../shared/errors.ts';
import type { OpenedPipelines } from '../backend/opened-pipelines.ts';
import { type Handlers, onScreen, text } from './handler.ts';

export function connectionTestHandlers(services: Services, pipelines: OpenedPipelines): Handlers<ConnectionTestCalls> {
  return {
    'node.testConnection': {
      argument: onScreen.extend({ node: text }),
      run({ node: id, ...shown }) {
        const { path, document } = pipelines.load(pipelines.trustedText(shown));
        const node = document?.nodes.find((each) => each.id === id);
        if (!document || !node) throw new InputError(`The pipeline has no node "${id}".`);
        return testNodeConnection({ path, pipeline: document.name, node }, services);
      },
    },
  };
}
