import { hostname } from 'node:os';
import type { ConnectorContext } from '../../contracts/connector.ts';
import type { NarrowSpec } from '../../contracts/operator.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { EMBEDDED_BROKER_REMEDY } from './forecast.ts';
import type { Ask, Briefing, Deployed, Questions, Report } from './protocol.ts';

/** An executor's half. `send` takes a question to the driver, and brings its answer. */
export function askingOver(send: (parts: Uint8Array[]) => Promise<Uint8Array[]>): Ask {
  return async (...question: unknown[]) => {
    const [reply] = await send([encodeValue(question)]);
    const { answer, refusal } = decodeValue(reply!) as { answer: never; refusal?: string };
    if (refusal !== undefined) throw new WeirError(refusal);
    return answer;
  };
}

let deployments = 0;

/** The driver's half, for one pipeline. Settings travel only this way, and so are in no task and no Spark property. */
export class Answers implements Questions {
  /** The reports of the tasks that failed in this attempt at the batch. */
  failures: Report[] = [];
  private readonly number = ++deployments;
  private readonly deployed: Deployed;
  private readonly topology: Topology;
  private readonly contextOf: (node: string) => ConnectorContext;
  private current: Briefing | undefined;

  constructor({ plan, ...rest }: Deployed, topology: Topology, contextOf: (node: string) => ConnectorContext) {
    // A document's tests can be large, and no core reads it.
    this.deployed = { ...rest, plan: { ...plan, document: { ...plan.document, tests: undefined } } };
    this.topology = topology;
    this.contextOf = contextOf;
  }

  begin(briefing: Omit<Briefing, 'deployment'>): void {
    this.current = { ...briefing, deployment: this.number };
    this.failures = [];
  }

  async reply([question]: Uint8Array[]): Promise<Uint8Array[]> {
    const [name, ...parameters] = decodeValue(question!) as [keyof Questions, ...unknown[]];
    try {
      return [encodeValue({ answer: await Reflect.apply(this[name], this, parameters) })];
    } catch (error) {
      return [encodeValue({ refusal: messageOf(error) })];
    }
  }

  briefing(): Briefing {
    if (this.current && this.failures.every(({ result }) => result.failure!.transient)) return this.current;
    throw new WeirError('the batch has failed.');
  }

  deployment(number: number): Deployed {
    if (number === this.number) return this.deployed;
    throw new WeirError('this task belongs to a pipeline that has ended.');
  }

  side(node: number, version: string): Promise<Uint8Array> {
    const { nodes, specs } = this.topology;
    return (specs[node] as NarrowSpec).side!.pack(this.contextOf(nodes[node]!.id), version);
  }

  async embeddedBroker(machine: string): Promise<string> {
    if (machine === hostname()) return this.contextOf(this.topology.nodes[0]!.id).embeddedBroker();
    throw new WeirError(`the executor on ${machine} cannot reach the embedded broker. ${EMBEDDED_BROKER_REMEDY}`);
  }

  failed(report: Report): void {
    this.failures.push(report);
  }
}
