import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { threadEntry } from '../../base/installation.ts';
import { type Channel, connect } from '../../base/rpc.ts';
import { catalog } from '../../catalog/index.ts';
import type { Plan } from '../../contracts/plan.ts';
import { assertOwnership } from '../../engine/plan/edits.ts';
import { changedWindows, windowLengths } from '../../modes/replay/refill.ts';
import type { ReplayHost, ReplayThread } from '../../modes/replay/replay-thread.ts';
import { codeOf, InputError, reasonOf, WeirError } from '../../shared/errors.ts';
import type { BatchRange, ReplayReport } from '../../shared/history/replay.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import type { PipelineDocument, PipelineTest } from '../../shared/pipeline/pipeline.ts';
import { sentences } from '../../shared/text/sentences.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { forgetNodes, writeNode, writeState } from '../../storage/checkpoint-log.ts';
import { queryPipeline } from '../../storage/database.ts';
import { readLastRun } from '../../storage/history-queries.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';
import { PipelineWriter } from '../../storage/pipeline-writer.ts';
import { trustVersions, untrustedVersions } from '../../storage/trust.ts';
import type { Runs } from '../runs/runs.ts';
import type { EmbeddedBroker } from '../topics/embedded-broker.ts';
import type { Checkpoints } from './checkpoints.ts';
import type { History } from './history.ts';

type Thread = Channel<Pick<ReplayThread, 'compare' | 'send' | 'refill' | 'asTest'>>;

export interface ReplayOptions extends Partial<Pick<ReplayHost, 'progress' | 'happened'>> {
  signal: AbortSignal;
}

interface Dependencies {
  home: string;
  broker: Pick<EmbeddedBroker, 'addressOf'>;
  checkpoints: Pick<Checkpoints, 'forecast'>;
  history: Pick<History, 'existingRuns'>;
  runs: Pick<Runs, 'get'>;
}

function chooseWindow(windows: Localizable[]): Localizable {
  if (windows.length === 0) return messages.noWindows;
  return messages.nameWindow({ nodes: windows.reduce((first, second) => messages.eitherWindow({ first, second })) });
}

/** Runs recorded batches again. Each piece of work has threads of its own, which end with it or with its signal. */
export class Replays {
  private readonly services: Dependencies;

  constructor(services: Dependencies) {
    this.services = services;
  }

  /** Outputs are muted, and nothing is saved. Without `edited`, each batch goes through the version that ran it. */
  compare(name: string, edited: Plan | undefined, range: BatchRange, options: ReplayOptions): Promise<ReplayReport> {
    return this.onThread(name, options, (thread) => thread.call('compare', edited, range));
  }

  async asTest(name: string, edited: Plan, batchId: number, options: ReplayOptions): Promise<PipelineTest> {
    const test = await this.onThread(name, options, (thread) => thread.call('asTest', edited, batchId));
    // Not a message: the test's name, which is written into the pipeline file.
    return { name: `the batch of ${new Date(batchId).toISOString().replace('.000', '')}`, ...test };
  }

  /** Sends the replayed batches to the real outputs, and returns their number. The checkpoint stays as it is. */
  send(name: string, edited: Plan, range: BatchRange, options: ReplayOptions): Promise<number> {
    this.assertHasHistory(name);
    return this.whileStopped(edited.name, () =>
      this.onThread(name, options, (thread) => thread.call('send', edited, range)),
    );
  }

  /** The windows whose saved state is out of date under this edit of the pipeline that ran last. */
  changedWindows(edited: Plan): string[] {
    const last = queryPipeline(pipelineFolder(this.services.home, edited.name), readLastRun);
    return last ? changedWindows(edited, last.document, catalog) : [];
  }

  /**
   * Recomputes these windows' state in the checkpoint, and returns how many batches that took. A rollback undoes it.
   */
  async refill(edited: Plan, windows: string[], options: ReplayOptions): Promise<number> {
    const known = [...windowLengths(edited, catalog).keys()];
    const unknown = windows.find((id) => !known.includes(id));
    if (unknown !== undefined) {
      const remedy = suggest(unknown, known, chooseWindow(known));
      throw new InputError(sentences(messages.unknownWindow({ node: unknown }), remedy));
    }
    this.assertHasHistory(edited.name);
    assertOwnership(edited, this.services.checkpoints.forecast(edited), {});
    return this.whileStopped(edited.name, async (writer) => {
      const refilled = await this.onThread(edited.name, options, (thread) => thread.call('refill', edited, windows));
      writer.transaction((database) => {
        forgetNodes(database, windows);
        for (const [id, { checkpoint, state }] of refilled.windows) {
          if (checkpoint) writeNode(database, id, checkpoint);
          writeState(database, [], state);
        }
      });
      return refilled.batches;
    });
  }

  /** The imported versions of the pipeline whose code the user has not trusted yet. */
  untrusted(name: string): PipelineDocument[] {
    return queryPipeline(pipelineFolder(this.services.home, name), untrustedVersions) ?? [];
  }

  trust(name: string): void {
    if (this.untrusted(name).length > 0) trustVersions(pipelineFolder(this.services.home, name));
  }

  private assertHasHistory(name: string): void {
    const [newest] = this.services.history.existingRuns(name);
    if (newest!.spark) throw new InputError(messages.importedFromSpark({ name }));
  }

  /**
   * Holds the pipeline's lock during `work`. A run at the same time would write to the same outputs, and each would
   * fence the other off and clear its staged files.
   */
  private async whileStopped<Result>(name: string, work: (writer: PipelineWriter) => Promise<Result>): Promise<Result> {
    if (this.services.runs.get(name)) throw new InputError(messages.stopFirst({ name }));
    const writer = new PipelineWriter(pipelineFolder(this.services.home, name), name);
    return work(writer).finally(() => writer.close());
  }

  private async onThread<Result>(
    name: string,
    { signal, progress = () => {}, happened = () => {} }: ReplayOptions,
    work: (thread: Thread) => Promise<Result>,
  ): Promise<Result> {
    this.assertHasHistory(name);
    const { home, broker } = this.services;
    const scratch = mkdtempSync(join(tmpdir(), 'weir-replay-'));
    const worker = new Worker(threadEntry('workers/replay'), { execArgv: [], workerData: { home, name, scratch } });
    const host: ReplayHost = { embeddedBroker: (server) => broker.addressOf(server), progress, happened };
    const thread: Thread = connect(worker, host);
    const stop = (): void => thread.close(new WeirError(messages.threadStopped));
    worker.on('error', (error) => {
      const tooLarge = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      thread.close(
        new WeirError(messages.threadFailed({ reason: tooLarge ? messages.batchTooLarge : reasonOf(error) })),
      );
    });
    worker.on('exit', stop);
    signal.addEventListener('abort', stop);
    if (signal.aborted) stop();
    try {
      return await work(thread);
    } finally {
      signal.removeEventListener('abort', stop);
      await worker.terminate();
      rmSync(scratch, { recursive: true, force: true });
    }
  }
}
