import { setTimeout as delay } from 'node:timers/promises';
import type { Plan } from '../../contracts/plan.ts';
import type { PreviewJob } from '../../modes/preview/preview-thread.ts';
import type { Preview, PreviewRequest, TestResult } from '../../shared/contract/preview.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { messages as appMessages } from '../../shared/messages/catalogs/app.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';
import type { PipelineTest, Problem } from '../../shared/pipeline/pipeline.ts';
import type { History } from '../history/history.ts';
import { absentFieldChecker } from '../runs/absent-fields.ts';
import type { EmbeddedBroker } from '../topics/embedded-broker.ts';
import { checkText } from './pipeline-file.ts';
import { PreviewWorker } from './preview-worker.ts';

/** In seconds. */
const TIMEOUT = 30;
const TEST_TIMEOUT = 120;
/** Once a preview has run this long, a spare worker is started, and the next edit may cancel the preview. */
const SLOW_MS = 250;
const MAX_SAMPLES = 50;
const RECENT_BATCHES = 5;
const RECENT_RECORDS = 200;

export interface PreviewDependencies {
  home: string;
  broker: Pick<EmbeddedBroker, 'addressOf'>;
  history: Pick<History, 'recentInput'>;
}

type Draft = { path: string; text: string };

function absentFields({ document }: PreviewJob, { streams }: Preview): Problem[] {
  const byName = new Map(streams);
  return absentFieldChecker(document.nodes)(
    (name) => byName.get(name)?.batches.flatMap((batch) => batch?.records ?? []) ?? [],
  );
}

/** The previews, samples and tests of one page. No thread starts until the first request. */
export class Previews {
  private readonly services: PreviewDependencies;
  private readonly taken = new Map<number, unknown[][]>();
  private readonly workers = new Set<PreviewWorker>();
  private lastSampleId = 0;
  private current: PreviewWorker | undefined;
  private spare: PreviewWorker | undefined;
  private latest = 0;
  /** Resolves once the next preview can begin. */
  private queue: Promise<void> = Promise.resolve();
  /** Cancels the running preview. It is set only once that preview has proved slow. */
  private cancelSlow: (() => void) | undefined;
  private closed = false;

  constructor(services: PreviewDependencies) {
    this.services = services;
  }

  /** One preview runs at a time, and only the newest request waits for it. A request that is superseded gives null. */
  run(draft: Draft, samples: PreviewRequest['samples']): Promise<Preview | null> {
    const job = this.jobOf(draft, samples);
    const number = ++this.latest;
    const superseded = (): boolean => number !== this.latest;
    this.cancelSlow?.();
    const preview = this.queue.then(() => this.preview(job, superseded));
    this.queue = preview.then(
      () => {},
      () => {},
    );
    return preview.then((result) => result && { ...result, warnings: absentFields(job, result) });
  }

  async take(draft: Draft, source: string, from: 'peek' | 'recent'): Promise<{ id: number; records: number }> {
    const job = this.jobOf(draft, []);
    const batches =
      from === 'recent'
        ? this.services.history
            .recentInput(job.document.name, source, RECENT_BATCHES)
            .map((batch) => batch.slice(0, RECENT_RECORDS))
        : [await this.onOwnWorker((worker) => worker.request(TIMEOUT, (thread) => thread.call('peek', job, source)))];
    this.taken.set(++this.lastSampleId, batches);
    this.taken.delete(this.lastSampleId - MAX_SAMPLES);
    return { id: this.lastSampleId, records: batches.flat().length };
  }

  asTest(draft: Draft, samples: PreviewRequest['samples'], node: string): Promise<Omit<PipelineTest, 'name'>> {
    const job = this.jobOf(draft, samples);
    return this.onOwnWorker((worker) => worker.request(TIMEOUT, (thread) => thread.call('asTest', job, node)));
  }

  /** A test that hangs fails, and the others still run. */
  async test(plan: Plan): Promise<TestResult[]> {
    const results: TestResult[] = [];
    const tests = plan.document.tests ?? [];
    while (results.length < tests.length) {
      await this.onOwnWorker(async (worker) => {
        for (const test of tests.slice(results.length)) {
          const asked = worker.request(TEST_TIMEOUT, (thread) => thread.call('test', plan, test));
          results.push({ name: test.name, differences: await asked.catch((error) => [reasonOf(error)]) });
          if (worker.closed) return;
        }
      });
    }
    return results;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => worker.close()));
  }

  private jobOf({ path, text }: Draft, samples: PreviewRequest['samples']): PreviewJob {
    const { document } = checkText(path, text, { offline: true });
    if (!document) throw new InputError(messages.brokenJson);
    return {
      path,
      document,
      samples: samples.map(([source, sample]) => [
        source,
        sample.kind === 'lines' ? sample : { batches: this.taken.get(sample.id) ?? [] },
      ]),
    };
  }

  private newWorker(): PreviewWorker {
    if (this.closed) throw new InputError(appMessages.closing);
    for (const old of this.workers) if (old.closed) this.workers.delete(old);
    const { home, broker } = this.services;
    const worker = new PreviewWorker(home, (server) => broker.addressOf(server));
    this.workers.add(worker);
    return worker;
  }

  /** Runs work on a worker of its own, so that it does not delay previews. */
  private async onOwnWorker<Result>(work: (worker: PreviewWorker) => Promise<Result>): Promise<Result> {
    const worker = this.newWorker();
    return work(worker).finally(() => worker.close());
  }

  private async preview(job: PreviewJob, superseded: () => boolean): Promise<Preview | null> {
    if (superseded()) return null;
    if (this.current?.closed !== false) [this.current, this.spare] = [this.spare ?? this.newWorker(), undefined];
    const worker = this.current;
    await worker.warm;
    if (superseded()) return null;
    const done = new AbortController();
    delay(SLOW_MS, undefined, done)
      .then(async () => {
        // On a busy machine every preview is slow, and a cold worker would be slower still, so the spare warms up
        // first.
        this.spare ??= this.newWorker();
        await this.spare.warm;
        if (done.signal.aborted) return;
        this.cancelSlow = () => void worker.close();
        if (superseded()) this.cancelSlow();
      })
      .catch(() => {});
    try {
      return await worker
        .request(TIMEOUT, (thread) => thread.call('preview', job))
        .finally(() => {
          done.abort();
          this.cancelSlow = undefined;
        });
    } catch (error) {
      if (superseded()) return null;
      throw error;
    }
  }
}
