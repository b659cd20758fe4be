import { fingerprint, mayBeRotated } from '../content/fingerprint.ts';
import type { OpenFile } from '../systems/file-system.ts';
import type { FolderScanner, FoundFile, Listing } from './folder-scanner.ts';
import type { Entry } from './ledger.ts';

interface LedgerMatch {
  /** Files that still begin with what was read of them, under whatever name, and their entries as they were. */
  known: Map<FoundFile, Entry>;
  /** Files that cannot be judged yet, and the entries that they may belong to. */
  undecided: Map<FoundFile, Entry>;
  /** Entries whose file is gone, or holds something else now. */
  orphans: Entry[];
}

/**
 * Matches the entries of the ledger to the files of a listing. Names and inodes are reused, so they only select
 * candidates, and the content decides. A file that matches no entry is new.
 */
export async function matchLedger(
  ledger: Entry[],
  { files }: Listing,
  scanner: FolderScanner,
  { tail, now }: { tail: boolean; now: number },
): Promise<LedgerMatch> {
  const regular = files.filter(({ kind }) => kind === 'file');
  const byName = new Map(regular.map((file) => [file.keys.name, file]));
  const byId = new Map(regular.map((file) => [file.keys.id, file]));
  const result: LedgerMatch = { known: new Map(), undecided: new Map(), orphans: ledger };

  const named = (entry: Entry): FoundFile[] => [byName.get(entry.name) ?? []].flat();
  const inPlace = (entry: Entry): FoundFile[] => named(entry).filter(({ keys }) => keys.id === entry.id);
  const renamed = (entry: Entry): FoundFile[] => [byId.get(entry.id) ?? []].flat();
  const copied = (entry: Entry): FoundFile[] =>
    named(entry).flatMap((log) => regular.filter(({ name }) => mayBeRotated(log.name, name)));
  const renamedNotSkipped = (entry: Entry): FoundFile[] => renamed(entry).filter(({ skip }) => skip === undefined);
  const beingWritten = (entry: Entry): FoundFile[] => named(entry).filter(({ settledAt }) => settledAt > now);

  /** Whether the file still starts with the bytes that the entry covers. Undefined if the file cannot be read now. */
  async function hasSameContent(file: FoundFile, entry: Entry): Promise<boolean | undefined> {
    if (file.keys.id === entry.id && file.keys.stamp === entry.stamp) return true;
    if (file.size < entry.size) return false;
    const compare = async (open: OpenFile): Promise<boolean> => (await fingerprint(open, entry.size)) === entry.print;
    return scanner.withOpenFile(file, false, compare).catch(() => undefined);
  }

  // The ways to find candidates, in order of preference. When tailing, a renamed file is a rotated log. Otherwise a
  // file that was renamed to a skipped name is more likely an editor's backup, and the file that is being written under
  // the old name may end up with the same content.
  for (const candidatesOf of tail
    ? [inPlace, renamed, named, copied]
    : [named, renamedNotSkipped, beingWritten, renamed]) {
    const unmatched: Entry[] = [];
    for (const entry of result.orphans) {
      let matches: boolean | undefined = false;
      for (const file of candidatesOf(entry)) {
        if (result.known.has(file) || result.undecided.has(file)) continue;
        matches = candidatesOf === beingWritten ? undefined : await hasSameContent(file, entry);
        if (matches === false) continue;
        (matches ? result.known : result.undecided).set(file, entry);
        break;
      }
      if (matches === false) unmatched.push(entry);
    }
    result.orphans = unmatched;
  }
  return result;
}
