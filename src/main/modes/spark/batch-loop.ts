import { systemClock } from '../../base/clock.ts';
import type { SinkSpec } from '../../contracts/sink.ts';
import type { RecordedInput } from '../../contracts/store.ts';
import { BatchAttempt } from '../../engine/batch/batch-attempt.ts';
import type { NodeHealth } from '../../engine/batch/node-health.ts';
import { retryWaits, tryingAgain } from '../../engine/batch/retries.ts';
import { failureOf, NodeFailure } from '../../engine/failure.ts';
import type { Failure } from '../../engine/tasks/task.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import type { BatchRecord, NodeError } from '../../shared/history/history.ts';
import type { ClusterState } from '../../shared/runs/cluster.ts';
import type { ClusterRun, ClusterRunRequest } from '../live/cluster-run.ts';
import type { Application } from './application.ts';
import { Computation } from './computation.ts';
import type { Due, Streaming } from './streaming.ts';

const NOT_RECORDED: RecordedInput = { kind: 'lost', reason: 'the batch ran on a cluster' };

/** Takes the batches that Spark makes: has each computed, commits its outputs, and puts it in the history. */
export class BatchLoop implements ClusterRun {
  readonly state: ClusterState;
  readonly cores: number;
  readonly runId: number;
  private readonly application: Application;
  private readonly streaming: Streaming;
  private readonly computation: Computation;
  private readonly health: NodeHealth;
  private readonly request: ClusterRunRequest;
  private readonly stopping = new AbortController();
  private killed = false;
  private attempt: BatchAttempt | undefined;

  constructor(application: Application, streaming: Streaming, health: NodeHealth, request: ClusterRunRequest) {
    const { host } = application;
    const log = (text: string): void => {
      this.attempt?.log(text);
      host.log(text);
    };
    this.state = application.state;
    this.cores = streaming.plan.cores;
    this.runId = request.store.beginRun(streaming.plan, [], new Map());
    this.application = application;
    this.streaming = streaming;
    this.computation = new Computation(streaming, { ...host, log });
    this.health = health;
    this.request = request;
  }

  async run(): Promise<NodeError | undefined> {
    const { batches = Number.POSITIVE_INFINITY, untilIdle } = this.request.options;
    if (!this.stopping.signal.aborted) this.request.listener.phaseChanged('running');
    try {
      for (let done = 0; done < batches; done++) {
        const due = await this.streaming.next();
        if (!due) break;
        const { batch, failure } = await this.runPatiently(due);
        if (failure && this.killed) break;
        this.record(due, batch);
        if (failure) return failure.error;
        if (untilIdle && !due.old && batch.inputSize === 0 && [...due.plan.values()].every(({ caughtUp }) => caughtUp))
          break;
      }
      return undefined;
    } catch (error) {
      return this.killed ? undefined : failureOf(undefined, error).error;
    } finally {
      await this.streaming.close();
      await this.application.close();
    }
  }

  /** A graceful stop finishes the batch under way, and what receivers hold. */
  stop(mode: 'graceful' | 'now'): void {
    const first = !this.stopping.signal.aborted;
    if (first) this.request.listener.phaseChanged('stopping');
    this.stopping.abort();
    if (mode === 'graceful') {
      if (first) this.streaming.drain();
      return;
    }
    this.killed = true;
    this.streaming.halt();
    void this.application.close();
  }

  private async runPatiently(due: Due): Promise<{ batch: BatchRecord; failure?: Failure }> {
    const { listener, options, host } = this.request;
    const lateness = (): number => (options.manual ? 0 : Math.max(0, Date.now() - due.batchId));
    const delivered = new Set<number>();
    const waits = retryWaits();
    listener.happened({ type: 'batchStarted', batchId: due.batchId, schedulingDelay: lateness() });
    for (;;) {
      const attempt = new BatchAttempt(this.streaming.topology, due.batchId, lateness(), this.health);
      const failure = await this.runOnce(due, attempt, delivered);
      const wait = failure?.transient && !this.stopping.signal.aborted ? waits() : undefined;
      if (wait === undefined) return { batch: attempt.record(this.runId, failure?.error), failure };
      host.notify('warning', tryingAgain(failure!, wait));
      await systemClock.sleep(wait, this.stopping.signal);
    }
  }

  /** `delivered` are the outputs that an earlier attempt has written. */
  private async runOnce(due: Due, attempt: BatchAttempt, delivered: Set<number>): Promise<Failure | undefined> {
    const { topology, connectors, sources } = this.streaming;
    const { batchId, elapsed, plan } = due;
    const noCore = (): Promise<void> => Promise.reject(new WeirError('it cannot run on a cluster.'));
    attempt.plan = plan;
    this.attempt = attempt;
    try {
      if (sources.failure) throw new NodeFailure(sources.failure);
      const tickets = await connectors.begin(batchId, elapsed, plan);
      const wanted = new Map([...tickets].filter(([node]) => !delivered.has(node)));
      const computed = await this.computation.run(due, wanted, attempt.startedAt);
      attempt.computed = computed;
      if (computed.failure) return await this.abort(due, computed.failure);
      for (const node of tickets.keys()) {
        if ((topology.specs[node] as SinkSpec).commitsAlone?.(topology.nodes[node]!.settings)) delivered.add(node);
      }
      for (const node of tickets.keys()) {
        await attempt.deliver(node, (staged) =>
          delivered.has(node)
            ? connectors.abort(batchId, (other) => other === node)
            : connectors.commit(node, batchId, staged, noCore),
        );
        delivered.add(node);
      }
      await this.computation.finish(due, computed);
    } catch (error) {
      return await this.abort(due, failureOf(undefined, error));
    } finally {
      this.attempt = undefined;
    }
    await sources.acknowledge(plan);
    return undefined;
  }

  private async abort({ batchId, elapsed }: Due, failure: Failure): Promise<Failure> {
    const { topology, connectors } = this.streaming;
    await connectors.abort(batchId, (node) => topology.fires(node, elapsed));
    return failure;
  }

  private record({ plan }: Due, batch: BatchRecord): void {
    const { store, host, listener } = this.request;
    try {
      store.record(batch, new Map([...plan.keys()].map((id) => [id, NOT_RECORDED])));
    } catch (error) {
      host.notify('warning', `The batch is not in the history: ${messageOf(error)}`);
    }
    listener.happened({ type: 'batchEnded', batch });
  }
}
