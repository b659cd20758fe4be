import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { CommandContext } from '../../cli/command.ts';
import { prepareExample } from '../../cli/prepare-example.ts';
import type { Plan } from '../../core/plan.ts';
import { type BundledExample, installExample, listExamples } from '../../services/examples.ts';
import { type LoadedPipeline, loadPipeline } from '../../services/pipeline-file.ts';
import { type FileWatch, watchFile } from '../../services/watch-file.ts';
import type { OpenedPipeline } from '../../shared/contract/pipelines.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { formatProblem, type Problem } from '../../shared/pipeline.ts';
import type { Preferences } from './preferences.ts';

interface Options {
  home: string;
  preferences: Preferences;
  /** The file named on the command line. */
  named: string | undefined;
  runLine: CommandContext['runLine'];
  changed(opened: OpenedPipeline): void;
}

function hashOf({ text }: LoadedPipeline): string | undefined {
  return text === undefined ? undefined : createHash('sha256').update(text).digest('hex');
}

/** The pipeline files that pages have opened: their checks, their changes on disk, and whether they may run. */
export class OpenedPipelines {
  readonly #options: Options;
  readonly #watches = new Map<string, FileWatch>();
  /** By path, the hash of the content that pages last got. Only that content can be given trust. */
  readonly #shown = new Map<string, string | undefined>();
  #lastOpened: string | undefined;

  constructor(options: Options) {
    this.#options = options;
    this.#lastOpened = options.named;
  }

  initialPath(): string {
    return this.#lastOpened ?? this.recent()[0]?.path ?? listExamples()[0]!.path;
  }

  recent(): { name: string; path: string }[] {
    return this.#options.preferences.recent().filter(({ path }) => existsSync(path));
  }

  async open(given: string): Promise<OpenedPipeline> {
    const path = resolve(given);
    const example = this.#exampleAt(path);
    if (example) installExample(example);
    await this.#watch(path).ready;
    const opened = this.#show(loadPipeline(path));
    if (opened.document) this.#lastOpened = path;
    return { ...opened, problems: [...opened.problems, ...this.#remember(opened), ...(await this.#prepare(path))] };
  }

  trust(given: string): OpenedPipeline {
    const path = resolve(given);
    const loaded = loadPipeline(path);
    const hash = hashOf(loaded);
    if (hash === undefined || hash !== this.#shown.get(path)) {
      throw new InputError(
        `${basename(path)} is not the file that was shown. Open it again, and look before trusting it.`,
      );
    }
    this.#options.preferences.trust(hash);
    return this.#show(loaded);
  }

  /**
   * The plan comes from the same reading of the file as the check of its trust. An example that reads only queues
   * `replays` them on each run, since it would otherwise have nothing to show after its first.
   */
  runnable(given: string): { plan: Plan; replays: boolean } {
    const loaded = loadPipeline(given);
    const file = basename(loaded.path);
    if (!loaded.plan) {
      throw new InputError(loaded.problems.map((problem) => formatProblem(file, problem)).join('\n'));
    }
    if (!this.#trusted(loaded))
      throw new InputError(`${file} holds code that you have not trusted. Trust it to run it.`);
    const sources = loaded.document?.nodes.filter(({ inputs }) => !inputs?.length) ?? [];
    return {
      plan: loaded.plan,
      replays: this.#exampleAt(loaded.path) !== undefined && sources.every(({ type }) => type === 'queue'),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#watches.values()].map((watch) => watch.close()));
  }

  #exampleAt(path: string): BundledExample | undefined {
    return listExamples(this.#options.home).find((example) => example.path === path);
  }

  #watch(path: string): FileWatch {
    const watch = this.#watches.get(path) ?? watchFile(path, () => this.#reload(path));
    this.#watches.set(path, watch);
    return watch;
  }

  #reload(path: string): void {
    const loaded = loadPipeline(path);
    if (hashOf(loaded) !== this.#shown.get(path)) this.#options.changed(this.#show(loaded));
  }

  #trusted(loaded: LoadedPipeline): boolean {
    const hash = hashOf(loaded);
    return hash !== undefined && (this.#exampleAt(loaded.path) !== undefined || this.#options.preferences.trusts(hash));
  }

  #show(loaded: LoadedPipeline): OpenedPipeline {
    const { path, document, problems, guarantees } = loaded;
    this.#shown.set(path, hashOf(loaded));
    return { path, document, problems, guarantees, example: this.#exampleAt(path), trusted: this.#trusted(loaded) };
  }

  #remember({ path, document }: OpenedPipeline): Problem[] {
    try {
      if (document) this.#options.preferences.addRecent({ name: String(document.name || basename(path)), path });
      return [];
    } catch (error) {
      const message = `the data folder cannot be written: ${messageOf(error)}.`;
      return [{ severity: 'warning', message, suggestion: 'Make room there, or set WEIR_HOME to another folder.' }];
    }
  }

  async #prepare(path: string): Promise<Problem[]> {
    const example = this.#exampleAt(path);
    try {
      if (example) await prepareExample(example, this.#options.runLine);
      return [];
    } catch (error) {
      const message = `the example is not ready, because ${messageOf(error)}`;
      return [{ severity: 'warning', message, suggestion: 'Open it again once that is mended.' }];
    }
  }
}
