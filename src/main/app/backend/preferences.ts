import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { renameOverSync } from '../../base/rename.ts';

const MAX_RECENT = 20;
const MAX_TRUSTED = 2000;

/** Both lists are newest first. Keys that a newer Weir wrote are kept. */
const schema = z.looseObject({
  recent: z.array(z.object({ name: z.string(), path: z.string() })).catch([]),
  trusted: z.array(z.string()).catch([]),
});

type Stored = z.infer<typeof schema>;

/** What the window remembers between launches. It is read anew each time, since another Weir may share the file. */
export class Preferences {
  readonly #file: string;

  constructor(home: string) {
    this.#file = join(home, 'preferences.json');
  }

  recent(): Stored['recent'] {
    return this.#read().recent;
  }

  /** Files that are `pinned` stay, however long the list grows. */
  addRecent(opened: Stored['recent'][number], pinned: (path: string) => boolean): void {
    const stored = this.#read();
    const others = stored.recent.filter(({ path }) => path !== opened.path);
    const recent = [opened, ...others].filter(({ path }, at) => at < MAX_RECENT || pinned(path));
    this.#write({ ...stored, recent });
  }

  removeRecent(path: string): void {
    const stored = this.#read();
    this.#write({ ...stored, recent: stored.recent.filter((opened) => opened.path !== path) });
  }

  trusts(hash: string): boolean {
    return this.#read().trusted.includes(hash);
  }

  trust(hash: string): void {
    const stored = this.#read();
    this.#write({ ...stored, trusted: [...new Set([hash, ...stored.trusted])].slice(0, MAX_TRUSTED) });
  }

  /** A missing or damaged file counts as empty, so nothing is trusted. */
  #read(): Stored {
    try {
      return schema.parse(JSON.parse(readFileSync(this.#file, 'utf8')));
    } catch {
      return { recent: [], trusted: [] };
    }
  }

  #write(stored: Stored): void {
    const temporary = `${this.#file}.${process.pid}`;
    mkdirSync(dirname(this.#file), { recursive: true });
    writeFileSync(temporary, JSON.stringify(stored, null, 2));
    renameOverSync(temporary, this.#file);
  }
}
