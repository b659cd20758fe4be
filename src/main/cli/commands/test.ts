import { catalog } from '../../catalog/index.ts';
import { Rehearsal } from '../../engine/testing/rehearsal.ts';
import { runTest } from '../../engine/testing/run-test.ts';
import { WeirError } from '../../shared/errors.ts';
import { defineCommand } from '../command.ts';
import { whenAborted } from '../interrupts.ts';
import { expandWildcards, loadAndReport } from '../pipeline-files.ts';

export const test = defineCommand<{ master?: string }>({
  name: 'test',
  summary: 'Runs the tests inside pipeline files, under a manual clock and with outputs muted.',
  declare(command) {
    command
      .argument('<files...>', '.weir.json files')
      .option('--master <master>', "local, local[n] or local[*], in place of the files'");
  },
  async run(files, { master }, { terminal, services }) {
    const rehearsal = new Rehearsal(catalog, services.home, terminal.err);
    void whenAborted(terminal.interrupted).then(() => rehearsal.close());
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
          const lines = await runTest(rehearsal, plan, test);
          if (terminal.interrupted.aborted) throw new WeirError(`Stopped during "${test.name}" in ${file}.`);
          if (lines.length > 0) failed++;
          else passed++;
          const verdict = `${lines.length > 0 ? 'FAIL' : 'ok  '} ${file}: ${test.name}`;
          await terminal.out(`${[verdict, ...lines].join('\n       ')}\n`);
        }
      }
    } finally {
      await rehearsal.close();
    }
    await terminal.out(`${passed} passed, ${failed + broken} failed\n`);
    if (broken > 0) return 2;
    return failed > 0 ? 1 : 0;
  },
});
