import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { NarrowSpec } from '../../../contracts/operator.ts';
import type { Catalog } from '../../../contracts/plan.ts';
import { connectorContext } from '../../../engine/connector-context.ts';
import { blaming } from '../../../engine/failure.ts';
import { Topology } from '../../../engine/plan/topology.ts';
import type { EngineHost, PipelineSetup } from '../../../engine/tasks/task.ts';
import type { CallDriver, DeployedPipeline } from '../protocol.ts';
import { type ExecutorPlan, executorPlanOf } from './executor-plan.ts';

/** What an executor has fetched from the driver: the pipeline, and its side inputs. */
export class PipelineCopy {
  /** What the cores are given. Its plan is the one that `executorPlanOf` makes. */
  readonly setup: PipelineSetup;
  readonly writers: ExecutorPlan['writers'];
  readonly streams: string[];
  /** The pipeline as the driver has it. */
  readonly topology: Topology;
  private readonly callDriver: CallDriver;
  /** By node: the version that was fetched last. */
  private readonly sides = new Map<number, { version: string; fetched: Promise<void> }>();

  /** `folder` is the executor's own. */
  constructor(deployed: DeployedPipeline, catalog: Catalog, folder: string, callDriver: CallDriver) {
    const { plan, writers } = executorPlanOf(deployed.plan, catalog, deployed.streams);
    this.setup = { plan, observing: deployed.observing, home: folder, dataDir: join(folder, 'nodes') };
    this.writers = writers;
    this.streams = deployed.streams;
    this.topology = new Topology(deployed.plan, catalog);
    this.callDriver = callDriver;
  }

  async fetchSides(versions: Map<number, unknown>): Promise<void> {
    for (const [node, version] of versions as Map<number, string>) {
      if (this.sides.get(node)?.version !== version) {
        const fetched = blaming(this.topology.nodes[node]!.id, () => this.fetchSide(node, version));
        this.sides.set(node, { version, fetched });
        fetched.catch(() => this.sides.delete(node));
      }
      await this.sides.get(node)!.fetched;
    }
  }

  private async fetchSide(node: number, version: string): Promise<void> {
    const { nodes, specs } = this.topology;
    // Unpacking reports nothing, and so needs no host.
    const context = connectorContext(this.setup, nodes[node]!.id, {} as EngineHost, new AbortController().signal);
    const data = await this.callDriver('side', node, version);
    await rm(context.dataDir, { recursive: true, force: true });
    await (specs[node] as NarrowSpec).side!.unpack(context, version, data);
  }
}
