import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { NarrowSpec } from '../../../contracts/operator.ts';
import type { Catalog } from '../../../contracts/plan.ts';
import { connectorContext } from '../../../engine/connector-context.ts';
import { blaming } from '../../../engine/failure.ts';
import { Topology } from '../../../engine/plan/topology.ts';
import type { PoolSetup } from '../../../engine/tasks/core-pool.ts';
import type { EngineHost } from '../../../engine/tasks/task.ts';
import type { Ask, Deployed } from '../protocol.ts';

/** What an executor has fetched from the driver: the pipeline, and its side inputs. */
export class PipelineCopy {
  readonly setup: PoolSetup;
  readonly topology: Topology;
  private readonly ask: Ask;
  /** By node: the version that was fetched last. */
  private readonly sides = new Map<number, { version: string; fetched: Promise<void> }>();

  /** `folder` is the executor's own. */
  constructor(deployed: Deployed, catalog: Catalog, folder: string, ask: Ask) {
    this.setup = { ...deployed, home: folder, dataDir: join(folder, 'nodes'), threads: 1 };
    this.topology = new Topology(deployed.plan, catalog);
    this.ask = ask;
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
    // Unpacking tells nobody anything, and so needs no host.
    const context = connectorContext(this.setup, nodes[node]!.id, {} as EngineHost, new AbortController().signal);
    const data = await this.ask('side', node, version);
    await rm(context.dataDir, { recursive: true, force: true });
    await (specs[node] as NarrowSpec).side!.unpack(context, version, data);
  }
}
