import { setTimeout as delay } from 'node:timers/promises';
import type { Plan } from '../../contracts/plan.ts';
import type { PreviewJob } from '../../modes/preview/preview-thread.ts';
import type { Preview, PreviewRequest, TestResult } from '../../shared/contract/preview.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { messages as appMessages } from '../../shared/messages/catalogs/app.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';
import type { PipelineTest, Problem } from '../../shared/pipeline/pipeline.ts';
import type { History } from '../history/history.ts';
import { fieldWatch } from '../runs/absent-fields.ts';
import type { EmbeddedBroker } from '../topics/embedded-broker.ts';
import { checkText } from './pipeline-file.ts';
import { Stage } from './preview-worker.ts';

/** In seconds. */
const TIMEOUT = 30;
const TEST_TIMEOUT = 120;
/** A preview that has run this long gets a spare made ready, and gives way to the next edit. */
const SLOW_MS = 250;
const MOST_TAKEN = 50;
const RECENT_BATCHES = 5;
const RECENT_RECORDS = 200;

export interface PreviewDependencies {
  home: string;
  broker: Pick<EmbeddedBroker, 'ensure'>;
  history: Pick<History, 'recentInput'>;
}

type Draft = { path: string; text: string };

function absentFields({ document }: PreviewJob, { streams }: Preview): Problem[] {
  const byName = new Map(streams);
  return fieldWatch(document.nodes)((name) => byName.get(name)?.batches.flatMap((batch) => batch?.records ?? []) ?? []);
}

/** One person's previews, samples and tests. It starts no thread until it is first asked. */
export class Previews {
  private readonly services: PreviewDependencies;
  private readonly taken = new Map<number, unknown[][]>();
  private readonly stages = new Set<Stage>();
  private lastTaken = 0;
  private live: Stage | undefined;
  private spare: Stage | undefined;
  private latest = 0;
  /** Resolves once the next preview can begin. */
  private turn: Promise<void> = Promise.resolve();
  /** Ends the preview under way, if it is a slow one. */
  private giveWay: (() => void) | undefined;
  private closed = false;

  constructor(services: PreviewDependencies) {
    this.services = services;
  }

  /** One runs at a time, and only the latest waits for it. The others give null. */
  run(draft: Draft, samples: PreviewRequest['samples']): Promise<Preview | null> {
    const job = this.jobOf(draft, samples);
    const number = ++this.latest;
    const superseded = (): boolean => number !== this.latest;
    this.giveWay?.();
    const preview = this.turn.then(() => this.preview(job, superseded));
    this.turn = preview.then(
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
        : [await this.aside((stage) => stage.ask(TIMEOUT, (thread) => thread.call('peek', job, source)))];
    this.taken.set(++this.lastTaken, batches);
    this.taken.delete(this.lastTaken - MOST_TAKEN);
    return { id: this.lastTaken, records: batches.flat().length };
  }

  asTest(draft: Draft, samples: PreviewRequest['samples'], node: string): Promise<Omit<PipelineTest, 'name'>> {
    const job = this.jobOf(draft, samples);
    return this.aside((stage) => stage.ask(TIMEOUT, (thread) => thread.call('asTest', job, node)));
  }

  /** A test that hangs fails, and the others still run. */
  async test(plan: Plan): Promise<TestResult[]> {
    const results: TestResult[] = [];
    const tests = plan.document.tests ?? [];
    while (results.length < tests.length) {
      await this.aside(async (stage) => {
        for (const test of tests.slice(results.length)) {
          const asked = stage.ask(TEST_TIMEOUT, (thread) => thread.call('test', plan, test));
          results.push({ name: test.name, differences: await asked.catch((error) => [reasonOf(error)]) });
          if (stage.closed) return;
        }
      });
    }
    return results;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.stages].map((stage) => stage.close()));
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

  private newStage(): Stage {
    if (this.closed) throw new InputError(appMessages.closing);
    for (const old of this.stages) if (old.closed) this.stages.delete(old);
    const { home, broker } = this.services;
    const stage = new Stage(home, async () => (await broker.ensure()).address);
    this.stages.add(stage);
    return stage;
  }

  /** For work that must not hold up the preview. */
  private async aside<Result>(work: (stage: Stage) => Promise<Result>): Promise<Result> {
    const stage = this.newStage();
    return work(stage).finally(() => stage.close());
  }

  private async preview(job: PreviewJob, superseded: () => boolean): Promise<Preview | null> {
    if (superseded()) return null;
    if (this.live?.closed !== false) [this.live, this.spare] = [this.spare ?? this.newStage(), undefined];
    const stage = this.live;
    await stage.warm;
    if (superseded()) return null;
    const done = new AbortController();
    delay(SLOW_MS, undefined, done)
      .then(async () => {
        // On a busy machine every preview is slow, and a cold stage would be slower still.
        this.spare ??= this.newStage();
        await this.spare.warm;
        if (done.signal.aborted) return;
        this.giveWay = () => void stage.close();
        if (superseded()) this.giveWay();
      })
      .catch(() => {});
    try {
      return await stage
        .ask(TIMEOUT, (thread) => thread.call('preview', job))
        .finally(() => {
          done.abort();
          this.giveWay = undefined;
        });
    } catch (error) {
      if (superseded()) return null;
      throw error;
    }
  }
}
