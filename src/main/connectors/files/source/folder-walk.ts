import { foldsTo } from '../../../shared/text/file-names.ts';
import { causeOf } from '../systems/addresses.ts';
import { childOf, type FileInfo, type FileSystem, partsOf } from '../systems/file-system.ts';

export interface WalkedEntry extends FileInfo {
  path: string;
  /** Relative to the root. A folder's ends in a slash. */
  name: string;
  /** Why it is not read, to follow its name. Empty for the neighbours of a single file, which need no mention. */
  skip?: string;
}

export interface Walk {
  root: string;
  /** Changes when the root is replaced by another folder. */
  rootId: string;
  /** How many levels of folders below the root matter. */
  depth: number;
  entries: WalkedEntry[];
  /** False when a file may have been missed. None is then taken for gone. */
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

function nameFault(name: string): string | undefined {
  if (HIDDEN.test(name)) return 'has a hidden name.';
  return TEMPORARY.test(name) ? 'has a temporary name. It is read once it is renamed.' : undefined;
}

/** Lists what a folder, a file's path or a glob takes in, and what it passes by. Undefined while there is no root. */
export async function walkFolder(system: FileSystem, path: string, recursive: boolean): Promise<Walk | undefined> {
  const levels = path.replace(/(?<=[^/:])\/$/, '').split('/');
  const fixed = await firstGlobLevel(system, levels);
  let root = levels.slice(0, fixed).join('/') + (fixed < levels.length ? '/' : '');
  let rootInfo = await system.stat(root);
  if (!rootInfo) return undefined;
  let steps = fixed < levels.length ? await stepsOf(levels.slice(fixed), recursive) : [];
  let mismatch = `does not match ${levels.slice(fixed).join('/')}.`;
  if (rootInfo.kind !== 'folder') {
    // Its neighbours are listed too, since rotation will make it one of them.
    const [folder, literal] = partsOf(root);
    const { inode } = rootInfo;
    // Where case is folded, the listing may spell the file otherwise than the path that led to it.
    const matches = (name: string, info: FileInfo): boolean =>
      name === literal || (info.inode === inode && foldsTo(name, literal));
    [root, steps, mismatch] = [folder, [{ literal, matches }], ''];
    rootInfo = (await system.stat(root)) ?? rootInfo;
  }

  const deep = (recursive && mismatch !== '') || steps.some(({ matches }) => !matches);
  const walk: Walk = {
    root,
    rootId: `${root} ${rootInfo.inode}`,
    depth: deep ? Number.POSITIVE_INFINITY : mismatch ? steps.length : 0,
    entries: [],
    complete: true,
  };
  const matched = steps.length;
  /** A place is the index of the step that the next name must match. `**` may also match nothing. */
  const from = (place: number): number[] =>
    steps[place] && !steps[place].matches ? [place, ...from(place + 1)] : [place];

  async function visit(folder: string, prefix: string, places: number[], above: string[]): Promise<void> {
    for (const [own, info] of await system.list(folder)) {
      walk.complete &&= info !== undefined;
      if (!info) continue;
      const isFolder = info.kind === 'folder';
      const entry: WalkedEntry = { ...info, path: childOf(folder, own), name: prefix + own + (isFolder ? '/' : '') };
      const next = places.flatMap((place) => {
        if (place === matched) return recursive || !isFolder ? [place] : [];
        const { matches } = steps[place]!;
        return !matches ? from(place) : matches(own, info) ? from(place + 1) : [];
      });
      if (isFolder ? next.length === 0 : !next.includes(matched)) {
        entry.skip = places.includes(matched) ? 'is a subfolder. Set "recursive": true to read it.' : mismatch;
        // Nobody needs telling that a pipeline beside its input is not read.
        if (own.endsWith('.weir.json')) entry.skip = '';
      } else if (!places.some((place) => steps[place]?.literal === own)) entry.skip = nameFault(own);

      if (info.kind === 'other') entry.skip ??= 'is not a regular file, or is a link that leads nowhere.';
      if (isFolder && entry.skip === undefined) {
        const id = `${info.inode} ${info.born}`;
        if (above.includes(id)) continue;
        await visit(entry.path, entry.name, [...new Set(next)], [...above, id]).catch((error) => {
          walk.complete = false;
          entry.skip = `cannot be listed: ${causeOf(error)}.`;
        });
      }
      if (!isFolder || entry.skip) walk.entries.push(entry);
    }
  }

  await visit(root, '', from(0), [`${rootInfo.inode} ${rootInfo.born}`]);
  return walk;
}
