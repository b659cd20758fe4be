import { existsSync, rmSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { prepareExample } from '../../cli/demo/prepare-example.ts';
import { type Program, runLine } from '../../cli/program.ts';
import type { Plan } from '../../contracts/plan.ts';
import type { History } from '../../services/history/history.ts';
import {
  type BundledExample,
  copyExampleData,
  installExample,
  isBundled,
  listExamples,
  originalOf,
} from '../../services/pipelines/examples.ts';
import { checkText, type LoadedPipeline, loadPipeline } from '../../services/pipelines/pipeline-file.ts';
import { saveText, withLineFeeds } from '../../services/pipelines/save-text.ts';
import { type FileWatch, watchFile } from '../../services/pipelines/watch-file.ts';
import type { Runs } from '../../services/runs/runs.ts';
import type { ListedPipeline, OpenedPipeline, PipelineOnScreen } from '../../shared/contract/pipelines.ts';
import { InputError, reasonOf } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/pipeline-files.ts';
import { describeProblem, type Problem } from '../../shared/pipeline/pipeline.ts';
import { lines } from '../../shared/text/sentences.ts';
import type { Emit } from './api.ts';
import { Drafts, hashOf } from './drafts.ts';
import type { Preferences } from './preferences.ts';
import { emptyPipeline, renamed, stemOf, UntitledFiles } from './untitled.ts';

interface Options {
  home: string;
  preferences: Preferences;
  /** The file named on the command line. */
  initialFile: string | undefined;
  /** Runs the commands that prepare an example. */
  program: Program;
  history: Pick<History, 'pipelines'>;
  runs: Pick<Runs, 'get'>;
  emit: Emit;
}

function contentOf({ text }: Pick<LoadedPipeline, 'text'>): string | undefined {
  return text === undefined ? undefined : hashOf(withLineFeeds(text));
}

/**
 * The pipeline files that pages have opened: their checks, their changes on disk, their unsaved edits, and whether they
 * may run. Trust is given to a file's exact content. Edits are trusted if the content that they started from was, and
 * saving trusted edits makes the saved content trusted.
 */
export class OpenedPipelines {
  readonly #options: Options;
  readonly #drafts: Drafts;
  readonly #untitled: UntitledFiles;
  readonly #watches = new Map<string, FileWatch>();
  /** By path, the hash of the content that pages last got. Only that content can be given trust, or saved over. */
  readonly #shown = new Map<string, string | undefined>();
  readonly #saving = new Set<string>();
  #lastOpened: string | undefined;

  constructor(options: Options) {
    this.#options = options;
    this.#drafts = new Drafts(options.home);
    this.#untitled = new UntitledFiles(options.home);
    this.#lastOpened = options.initialFile;
  }

  initialPath(): string {
    return this.#lastOpened ?? this.recent()[0]?.path ?? listExamples()[0]!.path;
  }

  recent(): ListedPipeline[] {
    return this.#options.preferences.recent().flatMap<ListedPipeline>((listed) => {
      if (this.#drafts.get(listed.path)) return { ...listed, unsaved: true };
      return existsSync(listed.path) ? listed : [];
    });
  }

  async open(given: string): Promise<OpenedPipeline> {
    const path = resolve(given);
    const example = this.#exampleAt(path);
    if (example) installExample(example);
    await this.#watch(path).ready;
    const opened = this.#show(loadPipeline(path));
    return { ...opened, problems: [...opened.problems, ...this.#remember(opened), ...(await this.#prepare(path))] };
  }

  create(copyOf?: Uint8Array): string {
    const taken = this.#options.history.pipelines().map(({ name }) => name);
    return this.#untitled.create(taken, (name) => {
      if (copyOf) return copyOf;
      this.#options.preferences.trust(hashOf(emptyPipeline(name)));
      return emptyPipeline(name);
    });
  }

  trust(given: string): OpenedPipeline {
    const loaded = loadPipeline(given);
    const hash = contentOf(loaded);
    const draft = this.#drafts.get(loaded.path);
    if (draft) this.#drafts.keep({ ...draft, trusted: true });
    else if (hash === undefined || hash !== this.#shown.get(loaded.path)) {
      throw new InputError(messages.notAsShown({ file: basename(loaded.path) }));
    }
    // If the file changed on disk after the edits began, the user has not seen its new content, so that stays
    // untrusted.
    if (hash !== undefined && (!draft || draft.base === hash)) this.#options.preferences.trust(hash);
    return this.#describe(loaded);
  }

  /** Stores unsaved edits. A null `text` drops them, and returns the file as it is on disk. */
  keepDraft(given: string, text: string | null): OpenedPipeline | null {
    const path = resolve(given);
    if (text === null) {
      this.#drafts.drop(path);
      return this.#describe(loadPipeline(path));
    }
    const base = this.#shown.get(path);
    this.#drafts.keep({ path, base, trusted: this.#trusts(path, base), ...this.#drafts.get(path), text });
    return null;
  }

  async save(given: string, edited: string, to = given): Promise<OpenedPipeline> {
    const [from, path] = [resolve(given), resolve(to)];
    if (this.#exampleAt(path) || isBundled(path)) {
      throw new InputError(messages.exampleReadOnly);
    }
    const onDisk = contentOf(loadPipeline(from));
    if (path === from && onDisk !== undefined && onDisk !== this.#shown.get(from)) {
      this.#reload(from);
      throw new InputError(messages.changedOnDisk({ file: basename(from) }));
    }
    const trusted = this.#trustsEdits(from, edited);
    const leavesPlaceholder = path !== from && this.#untitled.holds(from);
    const example = this.#exampleAt(from);
    const text = leavesPlaceholder || example ? this.#named(edited, from, path) : edited;
    this.#saving.add(path);
    await saveText(path, text, from).finally(() => this.#saving.delete(path));
    this.#shown.set(path, contentOf({ text }));
    if (trusted) this.#options.preferences.trust(contentOf({ text })!);
    if (example) copyExampleData(example, path);
    for (const saved of [from, path]) this.#drafts.drop(saved);
    if (leavesPlaceholder) await this.forget(from);
    return this.open(path);
  }

  async forget(given: string): Promise<void> {
    const path = resolve(given);
    const watch = this.#watches.get(path);
    this.#watches.delete(path);
    await watch?.close();
    this.#drafts.drop(path);
    this.#shown.delete(path);
    this.#options.preferences.removeRecent(path);
    if (this.#lastOpened === path) this.#lastOpened = undefined;
    if (this.#untitled.holds(path)) rmSync(path, { force: true });
  }

  /** Checks what is on screen, and runs none of it. */
  load({ path, text }: PipelineOnScreen, options: { offline?: boolean } = {}): LoadedPipeline {
    return text === undefined ? loadPipeline(path, options) : checkText(resolve(path), text, options);
  }

  /** The plan of what is on screen. It fails with the pipeline's problems if there is none. */
  plan(shown: PipelineOnScreen, options: { offline?: boolean } = {}): Plan {
    const { plan, problems, path } = this.load(shown, options);
    if (plan) return plan;
    throw new InputError(lines(...problems.map((problem) => describeProblem(basename(path), problem))));
  }

  /** As `plan`, for a caller that will run the pipeline's code. */
  trustedPlan(shown: PipelineOnScreen, options: { offline?: boolean } = {}): Plan {
    return this.plan(this.trustedText(shown), options);
  }

  /**
   * Everything that runs a pipeline's code goes through this check. It returns the exact text whose trust it checked.
   */
  trustedText(shown: PipelineOnScreen): Required<PipelineOnScreen> {
    const path = resolve(shown.path);
    const text = shown.text ?? loadPipeline(path).text;
    const trusted =
      shown.text === undefined ? this.#trusts(path, contentOf({ text })) : this.#trustsEdits(path, shown.text);
    if (trusted) return { path, text: text! };
    throw new InputError(messages.untrusted({ file: basename(path) }));
  }

  /** An example that reads only queues starts over on each run, or it would have nothing to show after its first. */
  alwaysStartsFresh({ path, nodes }: Plan): boolean {
    const sources = nodes.filter(({ inputs }) => inputs.length === 0);
    return this.#exampleAt(path!) !== undefined && sources.every(({ type }) => type === 'queue');
  }

  async close(): Promise<void> {
    await Promise.all([...this.#watches.values()].map((watch) => watch.close()));
  }

  #exampleAt(path: string): BundledExample | undefined {
    return listExamples(this.#options.home).find((example) => example.path === path);
  }

  /**
   * When an untitled pipeline or an example is first saved, it is renamed after its new file, unless the user has
   * renamed it or it is running.
   */
  #named(text: string, origin: string, path: string): string {
    const name = checkText(path, text).document?.name;
    return name === stemOf(origin) && !this.#options.runs.get(name) ? renamed(text, stemOf(path)) : text;
  }

  #watch(path: string): FileWatch {
    const watch = this.#watches.get(path) ?? watchFile(path, () => this.#reload(path));
    this.#watches.set(path, watch);
    return watch;
  }

  #reload(path: string): void {
    if (this.#saving.has(path)) return;
    const loaded = loadPipeline(path);
    if (contentOf(loaded) !== this.#shown.get(path)) this.#options.emit('pipeline.changed', this.#show(loaded));
  }

  #trusts(path: string, hash: string | undefined): boolean {
    if (hash === undefined) return false;
    const example = this.#exampleAt(path);
    // Anything can write to an example's working copy, so it is trusted by its content and not by its path.
    if (example && hash === contentOf({ text: originalOf(example) })) return true;
    return this.#options.preferences.trusts(hash);
  }

  #trustsEdits(path: string, text: string): boolean {
    const [shown, draft] = [this.#shown.get(path), this.#drafts.get(path)];
    // A draft's trust does not extend to content that arrived on disk after the draft began.
    return draft && contentOf({ text }) !== shown ? draft.trusted : this.#trusts(path, shown);
  }

  #show(loaded: LoadedPipeline): OpenedPipeline {
    this.#shown.set(loaded.path, contentOf(loaded));
    return this.#describe(loaded);
  }

  #describe(loaded: LoadedPipeline): OpenedPipeline {
    const { path, text, document, problems, guarantees } = loaded;
    const hash = contentOf(loaded);
    const kept = this.#drafts.get(path);
    if (kept && contentOf(kept) === hash) this.#drafts.drop(path);
    const draft = kept && contentOf(kept) !== hash ? kept : undefined;
    return {
      path,
      text: text && withLineFeeds(text),
      document,
      problems,
      guarantees,
      example: this.#exampleAt(path),
      untitled: this.#untitled.holds(path),
      trusted: draft?.trusted ?? this.#trusts(path, hash),
      draft: draft && { text: draft.text, stale: draft.base !== hash },
    };
  }

  #remember({ path, document, draft }: OpenedPipeline): Problem[] {
    if (!document && !draft) return [];
    this.#lastOpened = path;
    try {
      const listed = { name: String(document?.name || basename(path)), path };
      this.#options.preferences.addRecent(listed, (other) => this.#drafts.get(other) !== undefined);
      return [];
    } catch (error) {
      const message = messages.dataFolderUnwritable({ reason: reasonOf(error) });
      return [{ severity: 'warning', message, suggestion: messages.makeRoom }];
    }
  }

  async #prepare(path: string): Promise<Problem[]> {
    const example = this.#exampleAt(path);
    try {
      if (example) await prepareExample(example, (line, terminal) => runLine(this.#options.program, line, terminal));
      return [];
    } catch (error) {
      const message = messages.exampleNotReady({ reason: reasonOf(error) });
      return [{ severity: 'warning', message, suggestion: messages.openAgain }];
    }
  }
}
