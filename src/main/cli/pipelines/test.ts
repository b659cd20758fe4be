import { catalog } from '../../catalog/index.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { localTestRunner, mutedHost } from '../../modes/test/local-tests.ts';
import { runTest } from '../../modes/test/run-test.ts';
import type { TestRunner } from '../../modes/test/test-runner.ts';
import { WeirError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { ClusterTarget } from '../../shared/runs/cluster.ts';
import { describeNotice } from '../../shared/runs/run.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { whenAborted } from '../terminal/interrupts.ts';
import { type ClusterFlags, clusterOf, declareCluster } from './cluster-options.ts';
import { expandWildcards, loadAndReport } from './pipeline-files.ts';

async function onCluster(target: ClusterTarget, home: string, terminal: Terminal): Promise<TestRunner> {
  const [{ Application }, { sparkTestRunner }] = await Promise.all([
    import('../../modes/spark/application.ts'),
    import('../../modes/spark/spark-tests.ts'),
  ]);
  const notify: EngineHost['notify'] = (level, text, node) => {
    if (node === undefined) terminal.err(describeNotice({ type: 'noticed', level, text }));
  };
  const host = { ...mutedHost(terminal.err), notify };
  const request = { target, name: 'weir test', artifacts: [], home, host, signal: terminal.interrupted };
  return sparkTestRunner(await Application.join(request), catalog, home);
}

export const test = defineCommand<ClusterFlags>({
  name: 'test',
  summary: 'Runs the tests inside pipeline files, under a manual clock and with outputs muted.',
  declare(command) {
    declareCluster(command, "the files'").argument('<files...>', '.weir.json files');
  },
  async run(files, flags, { terminal, home }) {
    const target = await clusterOf(flags);
    const master = target ? undefined : flags.master;
    const testRunner = target ? await onCluster(target, home, terminal) : localTestRunner(catalog, home, terminal.err);
    void whenAborted(terminal.interrupted).then(() => testRunner.close());
    let [passed, failed, broken] = [0, 0, 0];
    try {
      for (const file of expandWildcards(files, terminal.cwd)) {
        const { plan } = loadAndReport(file, terminal, { master, offline: true }, 'errors');
        if (!plan) {
          broken++;
          await terminal.out(`FAIL ${file}: its problems keep it from running\n`);
          continue;
        }
        const { tests = [] } = plan.document;
        if (tests.length === 0) terminal.err(`${file}: there are no "tests" in it.\n`);
        for (const test of tests) {
          const lines = (await runTest(testRunner, plan, test)).flatMap((text) => englishOf(text).split('\n'));
          if (terminal.interrupted.aborted) throw new WeirError(`Stopped during "${test.name}" in ${file}.`);
          if (lines.length > 0) failed++;
          else passed++;
          const verdict = `${lines.length > 0 ? 'FAIL' : 'ok  '} ${file}: ${test.name}`;
          await terminal.out(`${[verdict, ...lines].join('\n       ')}\n`);
        }
      }
    } finally {
      await testRunner.close();
    }
    await terminal.out(`${passed} passed, ${failed + broken} failed\n`);
    if (broken > 0) return 2;
    return failed > 0 ? 1 : 0;
  },
});
