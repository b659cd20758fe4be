import { fingerprint, mayBeRotated } from '../content/fingerprint.ts';
import type { OpenFile } from '../systems/file-system.ts';
import type { FolderSurvey, FoundFile, Listing } from './folder-survey.ts';
import type { Entry } from './ledger.ts';

interface Recognition {
  /** Files that still begin with what was read of them, under whatever name, and their entries as they were. */
  known: Map<FoundFile, Entry>;
  /** Files that cannot be judged yet, and the entries that they may belong to. */
  doubtful: Map<FoundFile, Entry>;
  /** Entries whose file is gone, or holds something else now. */
  orphans: Entry[];
}

/**
 * Matches the ledger to a listing. A name or an inode only proposes a file, since both are reused; its content decides.
 * A file that is matched to no entry is new.
 */
export async function recognise(
  ledger: Entry[],
  { files }: Listing,
  survey: FolderSurvey,
  { tail, now }: { tail: boolean; now: number },
): Promise<Recognition> {
  const regular = files.filter(({ kind }) => kind === 'file');
  const byName = new Map(regular.map((file) => [file.keys.name, file]));
  const byId = new Map(regular.map((file) => [file.keys.id, file]));
  const result: Recognition = { known: new Map(), doubtful: new Map(), orphans: ledger };

  const named = (entry: Entry): FoundFile[] => [byName.get(entry.name) ?? []].flat();
  const inPlace = (entry: Entry): FoundFile[] => named(entry).filter(({ keys }) => keys.id === entry.id);
  const renamed = (entry: Entry): FoundFile[] => [byId.get(entry.id) ?? []].flat();
  const copied = (entry: Entry): FoundFile[] =>
    named(entry).flatMap((log) => regular.filter(({ name }) => mayBeRotated(log.name, name)));
  const renamedInSight = (entry: Entry): FoundFile[] => renamed(entry).filter(({ skip }) => skip === undefined);
  const beingWritten = (entry: Entry): FoundFile[] => named(entry).filter(({ settledAt }) => settledAt > now);

  /** Undefined when it cannot be told now. */
  async function holds(file: FoundFile, entry: Entry): Promise<boolean | undefined> {
    if (file.keys.id === entry.id && file.keys.stamp === entry.stamp) return true;
    if (file.size < entry.size) return false;
    const compare = async (open: OpenFile): Promise<boolean> => (await fingerprint(open, entry.size)) === entry.print;
    return survey.using(file, false, compare).catch(() => undefined);
  }

  // A log that was renamed was rotated. Any other file that took a skipped name is more likely an editor's backup, and
  // the one being written in its place may yet come to hold the same again.
  for (const propose of tail ? [inPlace, renamed, named, copied] : [named, renamedInSight, beingWritten, renamed]) {
    const unmatched: Entry[] = [];
    for (const entry of result.orphans) {
      let verdict: boolean | undefined = false;
      for (const file of propose(entry)) {
        if (result.known.has(file) || result.doubtful.has(file)) continue;
        verdict = propose === beingWritten ? undefined : await holds(file, entry);
        if (verdict === false) continue;
        (verdict ? result.known : result.doubtful).set(file, entry);
        break;
      }
      if (verdict === false) unmatched.push(entry);
    }
    result.orphans = unmatched;
  }
  return result;
}
