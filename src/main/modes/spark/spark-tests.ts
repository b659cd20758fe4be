import type { Catalog } from '../../contracts/plan.ts';
import { TestRunner } from '../test/test-runner.ts';
import type { Application } from './application.ts';
import { sparkBatchRunner } from './spark-batches.ts';
import { Streaming } from './streaming.ts';

/** Runs tests on a cluster. Each pipeline becomes a StreamingContext under Spark's manual clock. */
export function sparkTestRunner(application: Application, catalog: Catalog, home: string): TestRunner {
  return new TestRunner({
    async open({ plan, given, dataDir }) {
      const streaming = await Streaming.start(application, { plan, catalog, home, dataDir, manual: true, given });
      const runner = sparkBatchRunner(streaming);
      return { runNextBatch: async () => runner.run((await streaming.next())!), close: () => streaming.close() };
    },
    close: () => application.close(),
  });
}
