import { join } from 'node:path';
import { serviceContainer } from '../../src/main/services/container.ts';
import { testNodeConnection } from '../../src/main/services/pipelines/connection-test.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from './folders.ts';

/** Runs a node's connection test, as the form's button does, and gives `{ ok, message }`. */
export async function connectionTest(node, { home = tempFolder(), ...options } = {}) {
  process.env.WEIR_BROKER_PORT ??= '0';
  const services = serviceContainer(home);
  const subject = { path: join(home, 'test.weir.json'), pipeline: 'test', node: { id: node.type, ...node } };
  try {
    return inEnglish(await testNodeConnection(subject, await services.load('home', 'broker'), options));
  } finally {
    await services.close();
  }
}
