import { setTimeout as sleep } from 'node:timers/promises';
import { KEY_GROUPS } from '../core/values/keys.ts';
import type { ClusterRequest } from '../engine/driver/remote-cores.ts';
import type { ClusterState } from '../shared/cluster.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { type Link, LinkClosed, packInts } from './link.ts';
import type { Jobs } from './spark-cores.ts';
import type { Submission } from './submit/submission.ts';

const LOOK_EVERY = 200;
const WATCH_EVERY = 1000;
const SAY_WAITING_AFTER = 20_000;
/** With some cores and not all that were asked for, the run starts after this long. */
const PATIENCE = 60_000;
/** Where no number was asked for, executors have stopped coming when none has for this long. */
const LEAST_QUIET = 2000;

const NO_CORES =
  'Spark has given this application no cores yet. Look at the master\'s page: other applications may hold them all, no worker may have "spark.executor.memory" free, or the workers may be unable to reach this machine ("spark.driver.host").';

interface Survey {
  application: string;
  ui: string | undefined;
  cores: number;
  /** 0 where the properties do not say. */
  asked: number;
  parallelism: number;
}

type Surroundings = Pick<ClusterRequest, 'target' | 'host' | 'signal'>;

/** The Java runner, from this side of its link. `submission` is absent when the runner started Weir. */
export class Application implements Jobs {
  state!: ClusterState;
  cores = 0;
  private readonly link: Link;
  private readonly submission: Submission | undefined;
  private readonly around: Surroundings;
  private watch: NodeJS.Timeout | undefined;

  constructor(link: Link, submission: Submission | undefined, surroundings: Surroundings) {
    this.link = link;
    this.submission = submission;
    this.around = surroundings;
  }

  /** Waits for the executors, since their cores decide the number of partitions. */
  async gather(): Promise<void> {
    const { target, host, signal } = this.around;
    let survey = await this.survey();
    const began = performance.now();
    let [grewAt, firstAt, warned] = [0, 0, false];
    for (;;) {
      const waited = performance.now() - began;
      const { cores, asked } = survey;
      // On a slow cluster, the executors are also further apart.
      const quiet = waited - grewAt >= (asked > 0 ? PATIENCE : Math.max(LEAST_QUIET, firstAt / 2));
      if (cores > 0 && (quiet || (asked > 0 && cores >= asked))) break;
      if (cores === 0 && waited > SAY_WAITING_AFTER && !warned) {
        host.notify('warning', NO_CORES);
        warned = true;
      }
      await sleep(LOOK_EVERY, undefined, { signal });
      survey = await this.survey();
      if (survey.cores > cores) grewAt = performance.now() - began;
      firstAt ||= grewAt;
    }
    const { application, ui, cores, asked, parallelism } = survey;
    if (cores < asked) host.notify('warning', `Spark gave ${cores} of the ${asked} cores that were asked for.`);
    this.cores = Math.min(parallelism > 0 ? parallelism : cores, KEY_GROUPS);
    this.state = { master: target.master, application, ui };
    this.watch = setInterval(() => this.survey().catch(() => clearInterval(this.watch)), WATCH_EVERY).unref();
  }

  async run(description: string, waves: Parameters<Jobs['run']>[1]): Promise<Uint8Array[]> {
    const layout = packInts(waves.flatMap((wave) => [wave.length, ...wave.map(({ seat }) => seat ?? -1)]));
    return this.call('run', [Buffer.from(description), layout, ...waves.flat().map(({ order }) => order)]);
  }

  async close(): Promise<void> {
    clearInterval(this.watch);
    this.link.close();
    await this.submission?.end();
  }

  private async survey(): Promise<Survey> {
    const [application, ui, cores, asked, parallelism, losses] = (await this.call('survey')).map(String);
    for (const loss of losses!.split('\n').filter(Boolean)) {
      const then = cores === '0' ? 'No core is left, so batches wait for a new one' : 'Spark runs its tasks elsewhere';
      this.around.host.notify('warning', `Lost executor ${loss.replace(/\.?$/, '.')} ${then}.`);
    }
    const numbers = { cores: Number(cores), asked: Number(asked), parallelism: Number(parallelism) };
    return { application: application!, ui: ui || undefined, ...numbers };
  }

  private async call(method: string, parts?: Uint8Array[]): Promise<Buffer[]> {
    try {
      return await this.link.call(method, parts);
    } catch (error) {
      if (error instanceof LinkClosed) throw (await this.submission?.explainEnd()) ?? error;
      // The rest is a stack trace.
      throw new WeirError(`on the cluster: ${messageOf(error).split('\n')[0]}`);
    }
  }
}
