import { testNodeConnection } from '../../services/pipelines/connection-test.ts';
import type { ConnectionTestCalls } from '../../shared/contract/connection-test.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/connection-test.ts';
import { type Handlers, handler, onScreen, text } from './handler.ts';

export const connectionTestHandlers: Handlers<ConnectionTestCalls> = {
  'node.testConnection': handler(
    onScreen.extend({ node: text }),
    ['home', 'broker', 'pipelines'],
    ({ node: id, ...shown }, { home, broker, pipelines }) => {
      const { path, document } = pipelines.load(pipelines.trustedText(shown));
      const node = document?.nodes.find((each) => each.id === id);
      if (!document || !node) throw new InputError(messages.nodeMissing({ node: id }));
      return testNodeConnection({ path, pipeline: document.name, node }, { home, broker });
    },
  ),
};
