import { hostname } from 'node:os';
import type { ConnectorContext, EmbeddedServer } from '../../contracts/connector.ts';
import type { NarrowSpec } from '../../contracts/operator.ts';
import type { Topology } from '../../engine/plan/topology.ts';
import { decodeValue } from '../../formats/values/reader.ts';
import { encodeValue } from '../../formats/values/writer.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { BatchDescription, CallDriver, DeployedPipeline, DriverCalls, TaskOutcome } from './protocol.ts';

/** An executor's way to call the driver. `send` takes an encoded call there, and brings back the answer. */
export function callingOver(send: (parts: Uint8Array[]) => Promise<Uint8Array[]>): CallDriver {
  return async (...call: unknown[]) => {
    const [reply] = await send([encodeValue(call)]);
    const { answer, refusal } = decodeValue(reply!) as { answer: never; refusal?: Localizable };
    if (refusal !== undefined) throw new WeirError(refusal);
    return answer;
  };
}

let deployments = 0;

/** Answers the executors' calls about one pipeline. Settings travel only this way, so no task or Spark property holds them. */
export class DriverEndpoint implements DriverCalls {
  /** The outcomes of the tasks that failed in this attempt at the batch. */
  failures: TaskOutcome[] = [];
  private readonly number = ++deployments;
  private readonly deployed: DeployedPipeline;
  private readonly topology: Topology;
  private readonly contextOf: (node: string) => ConnectorContext;
  private current: BatchDescription | undefined;

  constructor({ plan, ...rest }: DeployedPipeline, topology: Topology, contextOf: (node: string) => ConnectorContext) {
    // A document's tests can be large, and no core reads it.
    this.deployed = { ...rest, plan: { ...plan, document: { ...plan.document, tests: undefined } } };
    this.topology = topology;
    this.contextOf = contextOf;
  }

  begin(batch: Omit<BatchDescription, 'deployment'>): void {
    this.current = { ...batch, deployment: this.number };
    this.failures = [];
  }

  async reply([call]: Uint8Array[]): Promise<Uint8Array[]> {
    const [name, ...parameters] = decodeValue(call!) as [keyof DriverCalls, ...unknown[]];
    try {
      return [encodeValue({ answer: await Reflect.apply(this[name], this, parameters) })];
    } catch (error) {
      return [encodeValue({ refusal: reasonOf(error) })];
    }
  }

  currentBatch(): BatchDescription {
    if (this.current && this.failures.every(({ result }) => result.failure!.transient)) return this.current;
    throw new WeirError(messages.batchHasFailed);
  }

  deployment(number: number): DeployedPipeline {
    if (number === this.number) return this.deployed;
    throw new WeirError(messages.staleTask);
  }

  side(node: number, version: string): Promise<Uint8Array> {
    const { nodes, specs } = this.topology;
    return (specs[node] as NarrowSpec).side!.pack(this.contextOf(nodes[node]!.id), version);
  }

  async embeddedBroker(machine: string, server: EmbeddedServer): Promise<string> {
    const context = this.contextOf(this.topology.nodes[0]!.id);
    if (machine === hostname()) return server === 'registry' ? context.embeddedRegistry() : context.embeddedBroker();
    if (server === 'registry') throw new WeirError(messages.executorCannotReachRegistry({ machine }));
    throw new WeirError(messages.executorCannotReachBroker({ machine, remedy: messages.embeddedBrokerRemedy }));
  }

  failed(outcome: TaskOutcome): void {
    this.failures.push(outcome);
  }
}
