import { slicesOf } from '../../base/slices.ts';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { AnySpec, Catalog } from '../../contracts/plan.ts';
import { BatchRunner } from '../../engine/batch/batch-runner.ts';
import { Connectors } from '../../engine/batch/connectors.ts';
import { LocalExecutor } from '../../engine/batch/local-executor.ts';
import { MemoryCheckpoints } from '../../engine/batch/memory-checkpoints.ts';
import type { BatchRequest, PlannedInput } from '../../engine/batch/parts.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import type { EngineHost, Work } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';
import { notationsOfRecords } from '../../formats/notation/columns.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/tests.ts';
import { FIRST_LIMIT } from '../live/rate-control.ts';
import { isOpenedInTest, type TestedPipeline, TestRunner, type TestSetup } from './test-runner.ts';

/** The host of a test. It passes on what user code logs, drops every other report, and reaches nothing outside. */
export function mutedHost(log: (text: string) => void): EngineHost {
  const refuse = (): Promise<never> => Promise.reject(new WeirError(messages.nothingOutside));
  const ignore = (): void => undefined;
  return { embeddedBroker: refuse, callHost: refuse, notify: ignore, setStatus: ignore, print: ignore, log };
}

/** Divides one batch of given records among the cores. */
export function givenPartitions(records: unknown[] | undefined, cores: number, source: AnySpec | undefined): Work[] {
  const columns = source?.kind === 'source' && source.readsTables ? notationsOfRecords(records ?? []) : undefined;
  return slicesOf(records ?? [], cores).map((slice) => ({ kind: 'given', records: slice, columns }));
}

/** Runs tests on core threads like a live run's, which stay up from one pipeline to the next. */
export function localTestRunner(catalog: Catalog, home: string, log: (text: string) => void): TestRunner {
  const host = mutedHost(log);
  const executor = new LocalExecutor(catalog, host);

  async function open({ plan, given, dataDir, limit = FIRST_LIMIT }: TestSetup): Promise<TestedPipeline> {
    const setup = { plan, home, dataDir, observing: true };
    executor.deploy(setup);
    const connectors = new Connectors(executor.topology, host);
    const checkpoints = new MemoryCheckpoints();
    const ending = new AbortController();
    const contextOf = (id: string): ConnectorContext => connectorContext(setup, id, host, ending.signal);
    const close = (): Promise<void> => connectors.close().finally(() => ending.abort());
    try {
      await executor.restore(checkpoints);
      const code = new UserCode(plan, log);
      checkpoints.nodes = await connectors.open(code, new Map(), contextOf, (...node) =>
        isOpenedInTest(given, ...node),
      );
    } catch (error) {
      await close();
      throw error;
    }

    const specOf = (id: string): AnySpec | undefined =>
      executor.topology.specs[plan.nodes.findIndex((node) => node.id === id)];

    async function planInput({ batchId }: BatchRequest): Promise<PlannedInput> {
      const index = batchId / plan.interval - 1;
      const supplied = Object.entries(given).map(
        ([id, all]) => [id, givenPartitions(all[index], plan.cores, specOf(id))] as const,
      );
      return { plan: await connectors.plan(batchId, checkpoints, limit), supplied: new Map(supplied) };
    }
    // No output was opened, so `connectors` has none to commit.
    const runner = new BatchRunner({ input: { plan: planInput }, executor, outputs: connectors, checkpoints });
    let count = 0;
    return { runNextBatch: () => runner.run({ batchId: ++count * plan.interval, origin: 0 }), close };
  }

  return new TestRunner({ open, close: () => executor.pool.kill() });
}
