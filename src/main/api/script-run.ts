import { AsyncLocalStorage } from 'node:async_hooks';
import { dataFolder } from '../base/installation.ts';
import { messageOf, WeirError } from '../shared/errors.ts';
import { describeRejections, formatNodeError } from '../shared/history/history.ts';
import { formatProblem } from '../shared/pipeline/pipeline.ts';
import { describeNotice, type RunEvent, statusReporter } from '../shared/runs/run.ts';
import { showControls } from '../shared/text/safe-text.ts';
import { holdsCheckpoint, markCheckpoint } from './checkpoint-folder.ts';
import { launchEngine, type ScriptEngine } from './engine/launch.ts';
import type { StopMode } from './engine/protocol.ts';
import type { PipelineBuilder } from './pipeline-builder.ts';

/** Resume from the last run: always, never, or while a folder's marker is there. */
export type Resumption = boolean | { folder: string };

const callback = new AsyncLocalStorage<{ running: boolean }>();

export function writeTo(stream: NodeJS.WriteStream, text: string): void {
  stream.write(stream.isTTY ? showControls(text) : text);
}

/** Whether the caller is inside a callback that a batch is waiting for. */
export function insideBatch(): boolean {
  return callback.getStore()?.running ?? false;
}

/** One run of a script's pipeline: its engine, the answers to its host nodes, and what it writes to the terminal. */
export class ScriptRun {
  readonly started: Promise<void>;
  /** Resolves to the failure that ended the run, if one did. It never rejects. */
  readonly ended: Promise<Error | undefined>;
  private readonly builder: PipelineBuilder;
  /** What the script's own callbacks threw, by node. */
  private readonly thrown = new Map<string | undefined, unknown>();
  private engine: ScriptEngine | undefined;

  constructor(builder: PipelineBuilder, resume: Resumption, listener: (event: RunEvent) => void) {
    this.builder = builder;
    this.started = this.open(resume, listener);
    this.ended = this.started
      .then(() => this.run())
      .catch((error) => (error instanceof Error ? error : new WeirError(messageOf(error))))
      .finally(() => this.engine?.end());
  }

  stop(mode: StopMode): void {
    this.started.then(
      () => this.engine!.channel.send('stop', mode),
      () => undefined,
    );
  }

  private async open(resume: Resumption, listener: (event: RunEvent) => void): Promise<void> {
    const { plan, warnings } = this.builder.plan();
    for (const warning of warnings) writeTo(process.stderr, `${formatProblem(plan.name, warning)}\n`);
    const reportStatuses = statusReporter((line) => writeTo(process.stderr, line));
    this.engine = await launchEngine({
      host: (request) => this.answer(request as { node: string }),
      happened(event) {
        if (event.type === 'printed' || event.type === 'logged') writeTo(process.stdout, event.text);
        else if (event.type === 'noticed') writeTo(process.stderr, describeNotice(event));
        else if (event.type === 'stateChanged') reportStatuses(event.state);
        else if (event.type === 'batchEnded') {
          for (const line of describeRejections(event.batch.detail)) writeTo(process.stderr, `warning: ${line}\n`);
        }
        listener(event);
      },
    });
    const resumes = typeof resume === 'object' ? holdsCheckpoint(resume.folder, plan.name) : resume;
    await this.engine.channel.call('open', plan, dataFolder(), !resumes);
    // The marker is written after a fresh start has cleared the old checkpoint, and before the first batch makes a new
    // one.
    if (typeof resume === 'object') markCheckpoint(resume.folder, plan.name);
  }

  private async run(): Promise<Error | undefined> {
    const { failure } = await this.engine!.channel.call('run');
    const cause = this.thrown.get(failure?.node);
    return failure && new WeirError(formatNodeError(failure), cause === undefined ? {} : { cause });
  }

  private async answer(request: { node: string }): Promise<unknown> {
    const call = { running: true };
    try {
      return await callback.run(call, () => this.builder.hostOf(request.node)!(request as never));
    } catch (error) {
      this.thrown.set(request.node, error);
      throw error;
    } finally {
      call.running = false;
    }
  }
}
