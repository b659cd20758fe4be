import { isDeepStrictEqual } from 'node:util';
import type { Catalog, Plan } from '../../contracts/plan.ts';
import type { SourceSpec } from '../../contracts/source.ts';
import { describeError, NodeFailure } from '../../engine/failure.ts';
import type { EngineHost } from '../../engine/tasks/task.ts';
import { UserCode } from '../../engine/user-code.ts';
import type { Preview } from '../../shared/contract/preview.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import type { NodeError } from '../../shared/history/history.ts';
import { describeNodeError } from '../../shared/history/history.ts';
import { parseExactJson } from '../../shared/json/exact-json.ts';
import { messages } from '../../shared/messages/catalogs/preview.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { PipelineDocument, PipelineTest } from '../../shared/pipeline/pipeline.ts';
import { asJson } from '../test/compare.ts';
import { localTestRunner } from '../test/local-tests.ts';
import { runTest } from '../test/run-test.ts';
import type { BatchStreams, TestRunner } from '../test/test-runner.ts';
import { PROBE, partialPlan } from './partial-plan.ts';
import { parseLines, readPasted } from './pasted-lines.ts';
import { peekAt } from './peek.ts';
import { summarize } from './summary.ts';

/** A source that makes its own records gives this many batches, of about this many records. */
const OWN_BATCHES = 5;
const OWN_RECORDS = 50;
/** Empty batches follow the sample until every window has fired, but not for ever. */
const MOST_BATCHES = 120;
const LONGEST_LOG = 4000;
const SHOWN_ERRORS = 5;
const LARGEST_TEST = 5000;

export type SampleRecords = { batches: unknown[][] } | { text: string; json: boolean };

export interface PreviewJob {
  path: string;
  document: PipelineDocument;
  samples: [source: string, sample: SampleRecords][];
}

interface SampleRun {
  plan?: Plan;
  batches: BatchStreams[];
  errors: Preview['errors'];
}

/** What the preview thread does. It has a thread apart from the services, since a source's code may never return. */
export class PreviewThread {
  private readonly catalog: Catalog;
  private readonly home: string;
  private readonly embeddedBroker: EngineHost['embeddedBroker'];
  private readonly testRunner: TestRunner;
  private log = '';

  constructor(catalog: Catalog, home: string, embeddedBroker: EngineHost['embeddedBroker']) {
    this.catalog = catalog;
    this.home = home;
    this.embeddedBroker = embeddedBroker;
    this.testRunner = localTestRunner(catalog, home, (text) => {
      this.log = (this.log + text).slice(0, LONGEST_LOG);
    });
  }

  async preview(job: PreviewJob): Promise<Preview> {
    const { batches, errors } = await this.runSample(job);
    const names = [...(batches[0]?.keys() ?? [])].filter((name) => !name.startsWith(PROBE));
    const streams: Preview['streams'] = names.map((name) => [
      name,
      summarize(
        batches.map((batch) => batch.get(name)!),
        job.document.nodes.length,
      ),
    ]);
    return { streams, errors, log: this.log };
  }

  async asTest(job: PreviewJob, node: string): Promise<Omit<PipelineTest, 'name'>> {
    const { plan, batches, errors } = await this.runSample(job);
    const fatal = errors.find((error) => error.fatal);
    if (fatal) throw new InputError(messages.testWouldFail({ error: describeNodeError(fatal) }));
    if (!plan || !batches[0]?.has(node)) throw new InputError(messages.nothingToSave({ node }));
    const idsOf = (kind: string): string[] =>
      plan.nodes.filter(({ id, type }) => id !== PROBE && this.catalog.get(type)!.kind === kind).map(({ id }) => id);
    const given = idsOf('source').map((id) => [id, batches.map((batch) => batch.get(id)!)] as const);
    const unfit = given.find(([, records]) => !survivesJson(records));
    if (unfit) {
      throw new InputError(messages.notJson({ node: unfit[0] }));
    }
    const checked = new Set([...(idsOf('source').includes(node) ? [] : [node]), ...idsOf('sink')]);
    if (checked.size === 0) throw new InputError(messages.sourceAlone);
    const expect = [...checked].map(
      (id) => [id, batches.map((batch) => batch.get(id)?.map((record) => asJson(record)) ?? null)] as const,
    );
    if (expect.flatMap(([, records]) => records.flat()).length > LARGEST_TEST) {
      throw new InputError(messages.tooLargeForTest({ most: LARGEST_TEST }));
    }
    return { given: Object.fromEntries(given), expect: Object.fromEntries(expect) };
  }

  test(plan: Plan, test: PipelineTest): Promise<Localizable[]> {
    return runTest(this.testRunner, plan, test);
  }

  async peek({ path, document }: PreviewJob, source: string): Promise<unknown[]> {
    const opened = this.sourceOf(document, path, source);
    if (!opened) throw new InputError(messages.sourceHasProblems({ source }));
    return peekAt(opened.plan, opened.spec, opened.settings, this.home, this.embeddedBroker);
  }

  private sourceOf(
    document: PipelineDocument,
    path: string,
    source: string,
  ): { plan: Plan; spec: SourceSpec; settings: Record<string, unknown> } | undefined {
    const plan = partialPlan(
      { ...document, nodes: document.nodes.filter(({ id }) => id === source) },
      path,
      this.catalog,
      {},
    );
    if (!plan) return undefined;
    const spec = this.catalog.get(plan.nodes[0]!.type) as SourceSpec;
    return { plan, spec, settings: new UserCode(plan, () => {}).settingsOf(plan.nodes[0]!, spec.settings) };
  }

  private async recordsOf({ path, document }: PreviewJob, source: string, sample: SampleRecords): Promise<unknown[][]> {
    if ('batches' in sample) return sample.batches;
    if (sample.json) return readPasted(sample.text, async (lines) => parseLines(lines));
    const opened = this.sourceOf(document, path, source);
    const read = await opened?.spec.lineReader?.(opened.settings);
    return readPasted(sample.text, async (lines) => read?.(lines) ?? lines);
  }

  /** Runs the draft on its samples. A node that fails is left out, and the rest run again. */
  private async runSample(job: PreviewJob): Promise<SampleRun> {
    const failures: NodeError[] = [];
    const given: [string, unknown[][]][] = [];
    for (const [source, sample] of job.samples) {
      await this.recordsOf(job, source, sample).then(
        (batches) => given.push([source, batches]),
        (error) => failures.push(describeError(source, error)),
      );
    }
    const { document, path } = job;
    const isSource = ({ type }: { type: string }): boolean => this.catalog.get(type)?.kind === 'source';
    const makesOwn = ({ id, type }: { id: string; type: string }): boolean =>
      (this.catalog.get(type) as SourceSpec).selfContained === true && !job.samples.some(([source]) => source === id);
    const replaced = document.nodes.filter((node) => isSource(node) && !makesOwn(node)).map(({ id }) => id);
    const ownBatches = document.nodes.some((node) => isSource(node) && makesOwn(node)) ? OWN_BATCHES : 1;
    const fed = Math.max(ownBatches, ...given.map(([, batches]) => batches.length));

    while (true) {
      const errors = failures.map((failure) => ({ ...failure, fatal: true }));
      // A failure that names no node comes from the setup, which only nodes with code need.
      const broken = failures.flatMap(({ node }) => node ?? this.nodesWithCode(document));
      const plan = partialPlan(document, path, this.catalog, { replaced, broken });
      if (!plan) return { batches: [], errors };
      try {
        const known = given.filter(([source]) => plan.nodes.some(({ id }) => id === source));
        const run = await this.runThrough(plan, Object.fromEntries(known), fed);
        return { plan, batches: run.batches, errors: [...errors, ...run.errors] };
      } catch (error) {
        const failure = error instanceof NodeFailure ? error.failure.error : { message: reasonOf(error) };
        if (failures.some(({ node }) => node === failure.node)) return { batches: [], errors };
        failures.push(failure);
      }
    }
  }

  private nodesWithCode({ nodes }: PipelineDocument): string[] {
    const holdsCode = (node: PipelineDocument['nodes'][number]): boolean =>
      Object.entries(this.catalog.get(node.type)?.settings ?? {}).some(
        ([name, { info }]) => info.kind === 'code' && name in node,
      );
    return nodes.filter(holdsCode).map(({ id }) => id);
  }

  /** A record that would fail the batch is reported and passed over, so that the others can still be seen. */
  private async runThrough(plan: Plan, given: Record<string, unknown[][]>, fed: number): Promise<SampleRun> {
    const strict = new Set(plan.nodes.filter(({ onError }) => onError === 'fail').map(({ id }) => id));
    const lenient = plan.nodes.map((node) => (strict.has(node.id) ? { ...node, onError: 'skip' as const } : node));
    const slides = plan.nodes.map(({ slide }) => slide / plan.interval).filter((slide) => slide <= MOST_BATCHES);
    const untilFired = (count: number): number => Math.max(...slides.map((slide) => Math.ceil(count / slide) * slide));
    const errors: Preview['errors'] = [];
    const rejected = (error: NodeError): void => {
      const fatal = strict.has(error.node!);
      if (errors.filter(({ node }) => node === error.node).length < SHOWN_ERRORS) errors.push({ ...error, fatal });
    };
    this.log = '';
    const batches: BatchStreams[] = [];
    const options = { limit: OWN_RECORDS, rejected };
    for await (const batch of this.testRunner.run({ ...plan, nodes: lenient }, given, untilFired(fed), options)) {
      batches.push(batch);
    }
    const sources = plan.nodes.filter(({ inputs }) => inputs.length === 0);
    const lastInput = batches.findLastIndex((batch) => sources.some(({ id }) => batch.get(id)!.length > 0));
    return { batches: batches.slice(0, untilFired(Math.max(lastInput + 1, 1))), errors };
  }
}

function survivesJson(value: unknown): boolean {
  try {
    // A number that code has computed may be beyond 2^53 too, and only `JSON.parse` gives that back as it was.
    return [parseExactJson, JSON.parse].some((parse) => isDeepStrictEqual(parse(JSON.stringify(value)), value));
  } catch {
    return false;
  }
}
