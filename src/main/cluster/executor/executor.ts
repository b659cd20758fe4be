import { randomInt } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { NarrowSpec } from '../../core/operator.ts';
import type { Catalog } from '../../core/plan.ts';
import { decodeValue } from '../../core/values/reader.ts';
import { encodeValue } from '../../core/values/writer.ts';
import { connectorContext } from '../../engine/connector-context.ts';
import type { PoolSetup } from '../../engine/driver/core-pool.ts';
import { blaming, failureOf } from '../../engine/failure.ts';
import type { EngineHost, Task } from '../../engine/task.ts';
import { packInts } from '../link.ts';
import { type Ask, DRIVER, type Letter, type Order, type Report } from '../protocol.ts';
import { deliver, lettersOf } from './letters.ts';
import { failed, Slot } from './slot.ts';

interface Surroundings {
  /** Spark's id for the executor. */
  id: string;
  /** A folder of its own. */
  folder: string;
  catalog: Catalog;
  ask: Ask;
}

/**
 * Runs the tasks that Spark gives one executor. State stays in its threads from batch to batch, under a stamp. A task
 * that finds no thread with the stamp it expects, because Spark moved it or runs it again, gets the state from the
 * checkpoint. So nothing that is held here is ever needed.
 */
export class Executor {
  private readonly around: Surroundings;
  private readonly slots: Slot[] = [];
  private deployed: { number: number; setup: Promise<PoolSetup> } | undefined;
  /** By node: the version of its side input that was fetched last. */
  private readonly sides = new Map<number, { version: string; fetched: Promise<void> }>();

  constructor(surroundings: Surroundings) {
    this.around = surroundings;
  }

  /** Takes an order and its letters. Gives the addressees, and then a letter or the report for each. */
  async answer([sealed, ...mail]: Uint8Array[]): Promise<Uint8Array[]> {
    const order = decodeValue(sealed!) as Order;
    const letters = mail.map((letter) => decodeValue(letter) as Letter);
    deliver(order.task, letters);
    const report = letters.some(({ halt }) => halt) ? undefined : await this.run(order);
    const sent = new Map<number, unknown>(lettersOf(order, report?.result));
    if (report) sent.set(DRIVER, { ...report, result: { ...report.result, shuffled: [] } });
    return [packInts([...sent.keys()]), ...[...sent.values()].map(encodeValue)];
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.slots.map((slot) => slot.close()));
  }

  private async run(order: Order): Promise<Report> {
    const setup = await this.setupOf(order.deployment);
    let slot = this.slotFor(order);
    for (; slot.taken; slot = this.slotFor(order)) await slot.taken;
    let release!: () => void;
    slot.taken = new Promise((resolve) => {
      release = resolve;
    });
    const known = { number: order.number, executor: this.around.id, thread: this.slots.indexOf(slot) };
    const startedAt = Date.now();
    try {
      return { ...known, startedAt, ...(await this.runOn(slot, setup, order)), remarks: slot.takeRemarks() };
    } catch (error) {
      const result = failed(failureOf(undefined, error));
      return { ...known, startedAt, result, duration: 0, nodeTimes: new Map(), remarks: slot.takeRemarks() };
    } finally {
      slot.taken = undefined;
      release();
    }
  }

  private async runOn(
    slot: Slot,
    setup: PoolSetup,
    { task, stamps, job }: Order,
  ): Promise<Pick<Report, 'result' | 'nodeTimes' | 'duration' | 'stamp'>> {
    const { head, partition, work } = task;
    await Promise.all([slot.ready(setup), this.fetchSides(setup, task)]);
    if (!stamps || work.kind !== 'reduce') return slot.run(task);
    const isHeld = stamps[partition] !== undefined && slot.held.get(head)?.stamp === stamps[partition];
    slot.held.delete(head);
    if (!isHeld) work.state = work.first ? [] : [await this.around.ask('state', head, partition)];
    const outcome = await slot.run(task);
    if (outcome.result.failure) return outcome;
    const stamp = randomInt(2 ** 48 - 1);
    slot.held.set(head, { stamp, job });
    return { ...outcome, stamp };
  }

  /** The thread that has the task's state; or else a free one, where it pushes out no state that is still wanted. */
  private slotFor({ task: { head, partition }, stamps, job }: Order): Slot {
    const wanted = stamps?.[partition];
    const holder = wanted !== undefined && this.slots.find(({ held }) => held.get(head)?.stamp === wanted);
    const hasRoom = ({ held }: Slot): boolean => {
      const kept = held.get(head);
      return !kept || !stamps || (kept.job !== job && !stamps.includes(kept.stamp));
    };
    const found = holder || this.slots.find((slot) => !slot.taken && hasRoom(slot));
    if (found) return found;
    this.slots.push(new Slot(this.around.catalog, () => this.around.ask('embeddedBroker', hostname())));
    return this.slots.at(-1)!;
  }

  private setupOf(number: number): Promise<PoolSetup> {
    if (this.deployed?.number === number) return this.deployed.setup;
    const { ask, folder } = this.around;
    const local = { home: folder, dataDir: join(folder, 'nodes'), threads: 1 };
    const setup = ask('deployment', number).then((deployed) => ({ ...deployed, ...local }));
    this.sides.clear();
    this.deployed = { number, setup };
    setup.catch(() => {
      if (this.deployed?.setup === setup) this.deployed = undefined;
    });
    return setup;
  }

  private async fetchSides(setup: PoolSetup, { sides }: Task): Promise<void> {
    for (const [node, version] of sides as Map<number, string>) {
      if (this.sides.get(node)?.version !== version) {
        const fetched = blaming(setup.plan.nodes[node]!.id, () => this.fetchSide(setup, node, version));
        this.sides.set(node, { version, fetched });
        fetched.catch(() => this.sides.delete(node));
      }
      await this.sides.get(node)!.fetched;
    }
  }

  private async fetchSide(setup: PoolSetup, node: number, version: string): Promise<void> {
    const { id, type } = setup.plan.nodes[node]!;
    const { side } = this.around.catalog.get(type) as NarrowSpec;
    // Unpacking tells nobody anything, and so needs no host.
    const context = connectorContext(setup, id, {} as EngineHost, new AbortController().signal);
    const data = await this.around.ask('side', node, version);
    await rm(context.dataDir, { recursive: true, force: true });
    await side!.unpack(context, version, data);
  }
}
