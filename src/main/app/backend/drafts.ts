import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { renameOverSync } from '../../base/rename.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/pipeline-files.ts';

const schema = z.object({
  path: z.string(),
  text: z.string(),
  /** The hash of the content that the edits began from. */
  base: z.string().optional(),
  /** Whether that content was trusted, or the person has trusted the edited pipeline since. */
  trusted: z.boolean(),
});

export type Draft = z.infer<typeof schema>;

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Unsaved edits, one file each in the data folder, so that a crash loses none. */
export class Drafts {
  readonly #folder: string;

  constructor(home: string) {
    this.#folder = join(home, 'drafts');
  }

  /** A damaged draft counts as none. */
  get(path: string): Draft | undefined {
    try {
      return schema.parse(JSON.parse(readFileSync(this.#fileOf(path), 'utf8')));
    } catch {
      return undefined;
    }
  }

  keep(draft: Draft): void {
    const file = this.#fileOf(draft.path);
    try {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(`${file}.${process.pid}`, JSON.stringify(draft));
      renameOverSync(`${file}.${process.pid}`, file);
    } catch (error) {
      throw new WeirError(messages.draftNotKept({ reason: reasonOf(error) }));
    }
  }

  drop(path: string): void {
    rmSync(this.#fileOf(path), { force: true });
  }

  #fileOf(path: string): string {
    return join(this.#folder, `${hashOf(path)}.json`);
  }
}
