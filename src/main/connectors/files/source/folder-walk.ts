import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { foldsTo } from '../../../shared/text/file-names.ts';
import { causeOf } from '../systems/addresses.ts';
import { childOf, type FileInfo, type FileSystem, partsOf } from '../systems/file-system.ts';

export interface WalkedEntry extends FileInfo {
  path: string;
  /** Relative to the root. A folder's ends in a slash. */
  name: string;
  /**
   * Why it is not read, as a message that follows its name. An empty string skips it silently, as for the files next to
   * a single watched file.
   */
  skip?: Localizable;
}

export interface Walk {
  root: string;
  /** Changes when the root is replaced by another folder. */
  rootId: string;
  /** How many levels of folders below the root matter. */
  depth: number;
  entries: WalkedEntry[];
  /** False when a file may have been missed. A file that is absent from such a walk is not assumed to be deleted. */
  complete: boolean;
}

/** One level of a glob. Without `matches` it is `**`. */
interface Step {
  literal?: string;
  matches?: (name: string, info: FileInfo) => boolean;
}

const GLOB = /[*?[{]/;
const HIDDEN = /^[._]|^(thumbs\.db|desktop\.ini)$/i;
const TEMPORARY = /^~\$|^#.*#$|~$|\.(_copying_|te?mp|part|partial|filepart|crdownload|download|inprogress|swp)$/i;

async function stepsOf(levels: string[], recursive: boolean): Promise<Step[]> {
  const { default: picomatch } = await import('picomatch');
  const steps = levels.map((level): Step => {
    if (level === '**') return {};
    // Round brackets are common in names, and would be taken for a group.
    const matches = picomatch(level.replace(/[()|]/g, '\\$&'), { dot: true, nonegate: true, windows: false });
    return { literal: level, matches: (name) => name === level || matches(name) };
  });
  if (recursive) steps.splice(-1, 0, {});
  return steps;
}

/** A name that looks like a glob, such as "photos [2024]", is taken as it stands if it exists. */
async function firstGlobLevel(system: FileSystem, levels: string[]): Promise<number> {
  for (const [index, level] of levels.entries()) {
    if (GLOB.test(level) && !(await system.stat(levels.slice(0, index + 1).join('/')).catch(() => undefined)))
      return index;
  }
  return levels.length;
}

function nameFault(name: string): Localizable | undefined {
  if (HIDDEN.test(name)) return messages.hiddenName;
  return TEMPORARY.test(name) ? messages.temporaryName : undefined;
}

/**
 * Lists the files that a folder, a file's path or a glob selects, and those that it skips. Undefined if the root does
 * not exist.
 */
export async function walkFolder(system: FileSystem, path: string, recursive: boolean): Promise<Walk | undefined> {
  const levels = path.replace(/(?<=[^/:])\/$/, '').split('/');
  const fixed = await firstGlobLevel(system, levels);
  let root = levels.slice(0, fixed).join('/') + (fixed < levels.length ? '/' : '');
  let rootInfo = await system.stat(root);
  if (!rootInfo) return undefined;
  let steps = fixed < levels.length ? await stepsOf(levels.slice(fixed), recursive) : [];
  let mismatch: Localizable = messages.globMismatch({ glob: levels.slice(fixed).join('/') });
  if (rootInfo.kind !== 'folder') {
    // The other files in its folder are listed too, since rotation will rename this file to one of them.
    const [folder, literal] = partsOf(root);
    const { inode } = rootInfo;
    // Where case is folded, the listing may spell the file otherwise than the path that led to it.
    const matches = (name: string, info: FileInfo): boolean =>
      name === literal || (info.inode === inode && foldsTo(name, literal));
    [root, steps, mismatch] = [folder, [{ literal, matches }], ''];
    rootInfo = (await system.stat(root)) ?? rootInfo;
  }

  const deep = (recursive && Boolean(mismatch)) || steps.some(({ matches }) => !matches);
  const walk: Walk = {
    root,
    rootId: `${root} ${rootInfo.inode}`,
    depth: deep ? Number.POSITIVE_INFINITY : mismatch ? steps.length : 0,
    entries: [],
    complete: true,
  };
  const matched = steps.length;
  /**
   * The steps that the next name may match, starting at `stepIndex`. There can be several, since `**` may match
   * nothing.
   */
  const from = (stepIndex: number): number[] =>
    steps[stepIndex] && !steps[stepIndex].matches ? [stepIndex, ...from(stepIndex + 1)] : [stepIndex];

  async function visit(folder: string, prefix: string, stepIndexes: number[], ancestors: string[]): Promise<void> {
    for (const [own, info] of await system.list(folder)) {
      walk.complete &&= info !== undefined;
      if (!info) continue;
      const isFolder = info.kind === 'folder';
      const entry: WalkedEntry = { ...info, path: childOf(folder, own), name: prefix + own + (isFolder ? '/' : '') };
      const next = stepIndexes.flatMap((stepIndex) => {
        if (stepIndex === matched) return recursive || !isFolder ? [stepIndex] : [];
        const { matches } = steps[stepIndex]!;
        return !matches ? from(stepIndex) : matches(own, info) ? from(stepIndex + 1) : [];
      });
      if (isFolder ? next.length === 0 : !next.includes(matched)) {
        entry.skip = stepIndexes.includes(matched) ? messages.subfolder : mismatch;
        // A pipeline file next to its own input is skipped without a notice.
        if (own.endsWith('.weir.json')) entry.skip = '';
      } else if (!stepIndexes.some((stepIndex) => steps[stepIndex]?.literal === own)) entry.skip = nameFault(own);

      if (info.kind === 'other') entry.skip ??= messages.notRegularFile;
      if (isFolder && entry.skip === undefined) {
        const id = `${info.inode} ${info.born}`;
        if (ancestors.includes(id)) continue;
        await visit(entry.path, entry.name, [...new Set(next)], [...ancestors, id]).catch((error) => {
          walk.complete = false;
          entry.skip = messages.unlistable({ reason: causeOf(error) });
        });
      }
      if (!isFolder || entry.skip) walk.entries.push(entry);
    }
  }

  await visit(root, '', from(0), [`${rootInfo.inode} ${rootInfo.born}`]);
  return walk;
}
