import { messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { PipelineDocument } from '../../shared/pipeline/pipeline.ts';
import { type CommandContext, defineCommand } from '../command.ts';
import { counted } from '../wording.ts';
import { expandWildcards, loadAndReport } from './pipeline-files.ts';

/** Tests the nodes side by side, reports them in the file's order, and says whether all passed. */
async function testConnections(
  file: string,
  path: string,
  { name, nodes }: PipelineDocument,
  { terminal, services }: CommandContext,
): Promise<boolean> {
  const { hasConnectionTest, testNodeConnection } = await import('../../services/pipelines/connection-test.ts');
  const testable = nodes.filter(hasConnectionTest);
  if (testable.length === 0) await terminal.out(`${file}: no node has a connection to test\n`);
  const dependencies = await services('home', 'broker');
  const tests = testable.map((node) =>
    testNodeConnection({ path, pipeline: name, node }, dependencies, { signal: terminal.interrupted }),
  );
  for (const [index, test] of tests.entries()) {
    const { ok, message } = await test;
    const place = `${file}: node "${testable[index]!.id}"`;
    if (ok) await terminal.out(`${place}: ok. ${englishOf(message)}\n`);
    else terminal.err(`${place}: failed. ${englishOf(message)}\n`);
  }
  return (await Promise.all(tests)).every(({ ok }) => ok);
}

/** Only a warning, since the file may be meant for another computer. */
async function warnOfUnsavedConnections(
  file: string,
  { nodes }: PipelineDocument,
  { terminal, home }: CommandContext,
): Promise<void> {
  for (const { id, connection } of nodes) {
    if (typeof connection !== 'string') continue;
    const { savedConnections } = await import('../../services/topics/connections.ts');
    try {
      (await savedConnections(home)).get(connection);
    } catch (error) {
      terminal.err(`${file}: warning: node "${id}": ${messageOf(error)}\n`);
    }
  }
}

export const check = defineCommand<{ connect?: boolean }>({
  name: 'check',
  summary: 'Lists every problem in pipeline files, without running their code.',
  declare(command) {
    command
      .argument('<files...>', '.weir.json files')
      .option('--connect', 'also try the connections of sources and outputs, without reading or writing a record');
  },
  async run(files, { connect }, context) {
    const { terminal } = context;
    let status = 0;
    for (const file of expandWildcards(files, terminal.cwd)) {
      const { path, document, problems } = loadAndReport(file, terminal, { offline: true });
      if (!document || problems.some(({ severity }) => severity === 'error')) {
        status = 2;
        continue;
      }
      if (!connect) await warnOfUnsavedConnections(file, document, context);
      await terminal.out(`${file}: ok, ${document.name} has ${counted(document.nodes.length, 'node')}\n`);
      if (connect && !terminal.interrupted.aborted && !(await testConnections(file, path, document, context))) {
        status ||= 1;
      }
    }
    return status;
  },
});
