import { setTimeout as sleep } from 'node:timers/promises';
import type { SparkRequest } from '../../connectors/support/spark-adapter.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { KEY_GROUPS } from '../../formats/values/keys.ts';
import { messageOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { ClusterState, ClusterTarget } from '../../shared/runs/cluster.ts';
import { type Answer, givenAddress, Link, LinkClosed } from './link.ts';
import { assertReachable } from './master.ts';
import { runnerJar } from './submit/runner-jar.ts';
import { findSpark, packagesFor } from './submit/spark-tools.ts';
import { Submission } from './submit/submission.ts';

const POLL_INTERVAL = 200;
const SAY_WAITING_AFTER = 20_000;
/** With some cores and not all that were asked for, the run starts after this long. */
const CORES_TIMEOUT = 60_000;
/** Where no number was asked for, executors have stopped coming when none has for this long. */
const LEAST_QUIET = 2000;

interface ApplicationInfo {
  application: string;
  ui?: string;
  cores: number;
  /** 0 where the properties do not say. */
  asked: number;
  parallelism: number;
  /** See `streamFor`. */
  ownReaders: boolean;
  /** A folder that every executor can reach, if the properties or Hadoop's settings name one. */
  checkpoints?: string;
}

interface JoinRequest {
  target: ClusterTarget;
  /** The application's name. */
  name: string;
  /** Spark's own packages that it needs. */
  artifacts: string[];
  home: string;
  host: EngineHost;
  /** Gives up waiting for the cluster. */
  signal?: AbortSignal;
}

/** A running Spark application: this process's handle on the Java runner. */
export class Application {
  state!: ClusterState;
  info!: ApplicationInfo;
  /** DriverEndpoint the runner's calls about the pipeline that it is running. */
  answer: Answer = () => Promise.reject(new WeirError(messages.noPipeline));
  /** The host that the caller gave, except that `callHost` reaches Hadoop's file systems in the JVM. */
  readonly host: EngineHost;
  private link: Link | undefined;
  /** Absent when the runner started Weir. */
  private submission: Submission | undefined;

  /** Starts an application, or finds the one that started this process, and waits for its cores. */
  static async join(request: JoinRequest): Promise<Application> {
    const { signal } = request;
    const application = new Application(request.host);
    const giveUp = (): void => void application.close();
    signal?.addEventListener('abort', giveUp);
    try {
      await application.connect(request);
      await application.awaitExecutors(request);
      await application.call('wake');
      return application;
    } catch (error) {
      await application.close();
      throw signal?.aborted ? new WeirError(messages.stoppedWaiting) : error;
    } finally {
      signal?.removeEventListener('abort', giveUp);
    }
  }

  private constructor(host: EngineHost) {
    const callHost = (request: unknown): Promise<unknown> =>
      this.call('hadoop', (request as Exclude<SparkRequest, 'block'>).hadoop);
    this.host = { ...host, callHost };
  }

  /** Into how many partitions a new checkpoint divides keys. */
  get parallelism(): number {
    return Math.min(this.info.parallelism || this.info.cores, KEY_GROUPS);
  }

  async call(method: string, parts?: Uint8Array[]): Promise<Buffer[]> {
    try {
      return await this.link!.call(method, parts);
    } catch (error) {
      if (error instanceof LinkClosed) throw (await this.submission?.explainEnd()) ?? error;
      // The rest is a stack trace.
      throw new WeirError(messages.failedOnCluster({ reason: messageOf(error).split('\n')[0]! }));
    }
  }

  /** Ends the application, even in mid-batch. */
  async close(): Promise<void> {
    this.link?.close();
    await this.submission?.end();
  }

  private async connect({ target, name, artifacts, home, signal }: JoinRequest): Promise<void> {
    const tell = (text: Localizable): void => this.host.notify('info', text);
    const given = givenAddress();
    if (!given) {
      const spark = findSpark();
      await assertReachable(target.master);
      const jar = await runnerJar(spark, home, tell);
      const conf = [...target.conf, ...(await packagesFor(spark, artifacts, target.conf))];
      signal?.throwIfAborted();
      tell(messages.submitting({ master: target.master }));
      this.submission = new Submission(spark, jar, { target: { ...target, conf }, name, home });
    }
    this.link = await Link.open(given ?? (await this.submission!.address), async (method, parts) => {
      if (method !== 'lost') return this.answer(method, parts);
      const [loss, cores] = parts.map(String);
      const describe = cores === '0' ? messages.lostLastExecutor : messages.lostExecutor;
      this.host.notify('warning', describe({ loss: loss!.split('\n')[0]!.replace(/\.?$/, '.') }));
      return [];
    });
  }

  /** Waits for the executors, since their cores decide the number of partitions. */
  private async awaitExecutors({ target, signal }: JoinRequest): Promise<void> {
    const askInfo = async (): Promise<ApplicationInfo> => JSON.parse(String((await this.call('survey'))[0]));
    this.info = await askInfo();
    const began = performance.now();
    let [grewAt, firstAt, warned] = [0, 0, false];
    for (;;) {
      const waited = performance.now() - began;
      const { cores, asked } = this.info;
      // On a slow cluster, the executors are also further apart.
      const quiet = waited - grewAt >= (asked > 0 ? CORES_TIMEOUT : Math.max(LEAST_QUIET, firstAt / 2));
      if (cores > 0 && (quiet || (asked > 0 && cores >= asked))) break;
      if (cores === 0 && waited > SAY_WAITING_AFTER && !warned) {
        this.host.notify('warning', messages.noCoresYet);
        warned = true;
      }
      await sleep(POLL_INTERVAL, undefined, { signal });
      this.info = await askInfo();
      if (this.info.cores > cores) grewAt = performance.now() - began;
      firstAt ||= grewAt;
    }
    const { application, ui, cores, asked } = this.info;
    if (cores < asked) this.host.notify('warning', messages.fewerCores({ cores, asked }));
    this.host.notify(
      'info',
      ui ? messages.applicationWithUi({ application, ui }) : messages.application({ application }),
    );
    this.state = { master: target.master, application, ui };
  }
}
