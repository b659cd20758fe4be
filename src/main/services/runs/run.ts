import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { within } from '../../base/timeout.ts';
import type { Plan } from '../../contracts/plan.ts';
import type { DriverApi, SupervisorApi } from '../../modes/driver/protocol.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import type { BatchRecord, NodeError } from '../../shared/history/history.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import { englishOf } from '../../shared/messages/message.ts';
import type { Consent } from '../../shared/pipeline/edits.ts';
import type { RunEvent, RunState } from '../../shared/runs/run.ts';
import { sentences } from '../../shared/text/sentences.ts';
import type { DriverOptions } from '../../workers/driver.ts';
import { absentFieldChecker } from './absent-fields.ts';

/** How long a driver that was told to stop at once has to close things, before its thread is ended. */
const KILL_GRACE = 1500;
/** The same for a driver that has stalled, and so has already been waited for. */
const STALL_GRACE = 100;
/** A driver that has closed everything may still be held by a core that is inside a system call. */
const EXIT_TIMEOUT = 300;
/** A driver allocates little, but V8 would still grow its young generation to 192 MiB. */
const DRIVER_OPTIONS = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 12 } };

export interface RunDependencies {
  home: string;
  embeddedBroker: SupervisorApi['embeddedBroker'];
  /** Answers requests for the nodes that run inside a library script. */
  host?(request: unknown): unknown;
  listener(event: RunEvent): void;
}

/** Supervises one pipeline's driver thread, from its start to its end. */
export class Run {
  state: RunState;
  plan: Plan;
  /** Rejects when the run could not start. */
  readonly started: Promise<void>;
  /** Resolves once the pipeline is free to run again. It never rejects. */
  readonly ended: Promise<RunState>;
  private readonly worker = new Worker(threadEntry('workers/driver'), DRIVER_OPTIONS);
  private readonly driver: Channel<DriverApi<DriverOptions>>;
  private readonly listener: (event: RunEvent) => void;
  private absentFields: ReturnType<typeof absentFieldChecker>;
  private killed = false;
  private killTimer: NodeJS.Timeout | undefined;

  constructor(plan: Plan, options: DriverOptions, { home, embeddedBroker, host, listener }: RunDependencies) {
    const { name, path, interval, cores } = plan;
    this.state = { name, path, phase: 'starting', interval, cores, statuses: {} };
    this.plan = plan;
    this.absentFields = absentFieldChecker(plan.document.nodes);
    this.listener = listener;
    let begin: () => void;
    let awaitingBroker = 0;
    const supervisor: SupervisorApi = {
      embeddedBroker(server) {
        awaitingBroker++;
        return embeddedBroker(server).finally(() => awaitingBroker--);
      },
      async callHost(request) {
        if (!host) throw new WeirError(messages.needsScript);
        return host(request);
      },
      happened: (event) => {
        listener(event);
        if (event.type === 'batchEnded') this.warnOfAbsentFields(event.batch);
      },
      stateChanged: (change) => this.update(change),
      stalled: (node) => {
        // It is no stall if the driver is waiting for the broker to start, or perhaps for a script's callback.
        if (this.killed || awaitingBroker > 0 || host) return;
        listener({
          type: 'noticed',
          level: 'warning',
          node,
          text: sentences(node ? messages.nodeStalled : undefined, messages.stopStalled),
        });
        this.kill(STALL_GRACE);
      },
      phaseChanged: (phase, failure) => {
        this.update({ phase, failure });
        begin();
      },
      statusChanged: (node, status) => {
        const known = this.state.statuses[node];
        if (known?.state === status.state && englishOf(known.text) === englishOf(status.text)) return;
        this.update({ statuses: { ...this.state.statuses, [node]: status } });
      },
    };
    this.driver = connect<DriverApi<DriverOptions>>(this.worker, supervisor);
    this.worker.on('error', (error) =>
      this.driver.close(new WeirError(messages.driverFailed({ reason: reasonOf(error) }))),
    );
    this.worker.on('exit', () => this.driver.close(new WeirError(messages.driverEnded)));

    const running = this.driver.call('open', plan, home, options).then((runId) => {
      this.state = { ...this.state, runId };
      return this.driver.call('run');
    });
    this.ended = running.then(
      (failure) => this.end(failure, within(EXIT_TIMEOUT, this.worker.terminate())),
      (error) => this.end(this.killed ? undefined : { message: reasonOf(error) }, this.worker.terminate()),
    );
    this.started = new Promise((resolve, reject) => {
      begin = resolve;
      running.catch((error) => this.ended.then(() => (this.killed ? resolve() : reject(error))));
    });
    this.update({});
  }

  pause(): void {
    this.driver.send('pause');
  }

  resume(): void {
    this.driver.send('resume');
  }

  step(): void {
    this.driver.send('step');
  }

  /** Moves to an edited pipeline at the next batch boundary. If that is refused or fails, the run goes on as it was. */
  async apply(plan: Plan, consent: Consent = {}): Promise<void> {
    await this.started;
    const runId = await this.driver.call('apply', plan, consent);
    this.plan = plan;
    this.absentFields = absentFieldChecker(plan.document.nodes);
    const statuses = Object.entries(this.state.statuses).filter(([id]) => plan.nodes.some((node) => node.id === id));
    this.update({
      runId,
      path: plan.path,
      interval: plan.interval,
      cores: plan.cores,
      statuses: Object.fromEntries(statuses),
    });
  }

  /** Skips the batch that failed: its input is dropped, and the state stays as it was. */
  async skip(): Promise<void> {
    await this.started;
    await this.driver.call('skip');
  }

  /** A graceful stop processes what was received, unless it stalls. `now` leaves the current batch to the next run. */
  stop(mode: 'graceful' | 'now' = 'graceful'): Promise<RunState> {
    const { phase } = this.state;
    if (phase === 'stopped') return this.ended;
    if (phase === 'starting') this.kill(0);
    else if (mode === 'now') this.kill(KILL_GRACE);
    else this.driver.send('stop', mode);
    return this.ended;
  }

  private warnOfAbsentFields({ detail }: BatchRecord): void {
    for (const { node, message, suggestion } of this.absentFields((stream) => detail?.nodes[stream]?.samples ?? [])) {
      this.listener({ type: 'noticed', level: 'warning', node, text: sentences(message, suggestion) });
    }
  }

  private kill(grace: number): void {
    this.driver.send('stop', 'now');
    this.killed = true;
    this.killTimer ??= setTimeout(() => void this.worker.terminate(), grace);
  }

  private async end(failure: NodeError | undefined, exited: Promise<unknown>): Promise<RunState> {
    await exited;
    clearTimeout(this.killTimer);
    this.update({ phase: 'stopped', failure, statuses: {} });
    return this.state;
  }

  private update(change: Partial<RunState>): void {
    this.state = { ...this.state, ...change };
    this.listener({ type: 'stateChanged', state: this.state });
  }
}
