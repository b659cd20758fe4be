import { type PreviewDependencies, Previews } from '../../services/pipelines/previews.ts';

/** Gives each page previews of its own, so that an edit on one page never cancels the preview of another. */
export class PagePreviews {
  readonly #dependencies: PreviewDependencies;
  readonly #byPage = new Map<number, Previews>();

  constructor(dependencies: PreviewDependencies) {
    this.#dependencies = dependencies;
  }

  of(page: number): Previews {
    if (!this.#byPage.has(page)) this.#byPage.set(page, new Previews(this.#dependencies));
    return this.#byPage.get(page)!;
  }

  async closePage(page: number): Promise<void> {
    await this.#byPage.get(page)?.close();
    this.#byPage.delete(page);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#byPage.keys()].map((page) => this.closePage(page)));
  }
}
