import { hostname } from 'node:os';
import type { NarrowSpec } from '../core/operator.ts';
import type { Catalog } from '../core/plan.ts';
import { ownerOf } from '../core/values/keys.ts';
import { decodeValue } from '../core/values/reader.ts';
import { encodeValue } from '../core/values/writer.ts';
import type { PoolSetup } from '../engine/driver/core-pool.ts';
import type { Holdings } from '../engine/driver/remote-cores.ts';
import { blaming } from '../engine/failure.ts';
import { stateOfGroups } from '../engine/tasks/keyed-state.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { EMBEDDED_BROKER_REMEDY } from './forecast.ts';
import type { Ask, Deployed, Questions } from './protocol.ts';

/** An executor's half. `send` takes a question to the driver, and brings its answer. */
export function askingOver(send: (parts: Uint8Array[]) => Promise<Uint8Array[]>): Ask {
  return async (...question: unknown[]) => {
    const [reply] = await send([encodeValue(question)]);
    const { answer, refusal } = decodeValue(reply!) as { answer: never; refusal?: string };
    if (refusal !== undefined) throw new WeirError(refusal);
    return answer;
  };
}

/** The driver's half: it answers the executors from what the driver holds. */
export class Answers implements Questions {
  /** Grows with each pipeline that is loaded. */
  number = 0;
  private readonly catalog: Catalog;
  private loaded: { setup: PoolSetup; holdings: Holdings; lent: Map<string, unknown> } | undefined;
  /** By node. Many partitions ask at once after a start. */
  private readonly states = new Map<number, Uint8Array[]>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  async load(setup: PoolSetup, holdings: Holdings): Promise<void> {
    if (setup === this.loaded?.setup) return;
    const lent = new Map<string, unknown>();
    for (const { id, type, settings } of setup.observing ? [] : setup.plan.nodes) {
      const spec = this.catalog.get(type)!;
      if ('lend' in spec) lent.set(id, await blaming(id, () => spec.lend!(settings, holdings.contextOf(id))));
    }
    this.loaded = { setup, holdings, lent };
    this.number++;
  }

  /** The checkpoint is about to move, or has. */
  forgetState(): void {
    this.states.clear();
  }

  async reply([question]: Uint8Array[]): Promise<Uint8Array[]> {
    const [name, ...parameters] = decodeValue(question!) as [keyof Questions, ...unknown[]];
    try {
      return [encodeValue({ answer: await Reflect.apply(this[name], this, parameters) })];
    } catch (error) {
      return [encodeValue({ refusal: messageOf(error) })];
    }
  }

  deployment(number: number): Deployed {
    if (number !== this.number) throw new WeirError('this task belongs to a pipeline that has been replaced.');
    const { setup, lent } = this.loaded!;
    // A document's tests can be large, and no core reads it.
    const document = { ...setup.plan.document, tests: undefined };
    return { plan: { ...setup.plan, document }, observing: setup.observing, lent };
  }

  state(node: number, partition: number): Uint8Array {
    const { setup, holdings } = this.loaded!;
    if (!this.states.has(node)) this.states.set(node, holdings.stateOf(setup.plan.nodes[node]!.id));
    return stateOfGroups(this.states.get(node)!, (group) => ownerOf(group, setup.plan.cores) === partition);
  }

  side(node: number, version: string): Promise<Uint8Array> {
    const { setup, holdings } = this.loaded!;
    const { id, type } = setup.plan.nodes[node]!;
    return (this.catalog.get(type) as NarrowSpec).side!.pack(holdings.contextOf(id), version);
  }

  async embeddedBroker(machine: string): Promise<string> {
    if (machine === hostname()) return this.loaded!.holdings.host.embeddedBroker();
    throw new WeirError(`the executor on ${machine} cannot reach the embedded broker. ${EMBEDDED_BROKER_REMEDY}`);
  }
}
