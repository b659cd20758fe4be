import { closeSync, constants, openSync } from 'node:fs';

const MAX_OPEN = 128;

/** Keeps the most recently used segment files open, so that thousands of partitions need few handles. */
export class OpenFiles {
  readonly #handles = new Map<string, number>();

  /** Valid until the next call. Creates the file if it is missing. */
  handle(file: string): number {
    const handle = this.#handles.get(file) ?? openSync(file, constants.O_RDWR | constants.O_CREAT);
    this.#handles.delete(file);
    this.#handles.set(file, handle);
    if (this.#handles.size > MAX_OPEN) this.close(this.#handles.keys().next().value!);
    return handle;
  }

  /** Windows cannot remove a file's folder until it is closed. */
  close(file: string): void {
    const handle = this.#handles.get(file);
    this.#handles.delete(file);
    if (handle !== undefined) closeSync(handle);
  }
}
