import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { packageRoot } from '../../../base/installation.ts';
import { WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark.ts';

const RUNS = /\.(?:[cm]?js|json|node|wasm)$|(?:^|\/)licen[cs]e[^/]*$/i;
/** Other builds of the same code, which some packages carry. */
const NOT_LOADED = /^(?:dist-es|dist-types)\/|^prebuilds\/(?:darwin|win32)/;

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(packageRoot(), folder, 'package.json'), 'utf8'));
}

function filesBelow(folder: string): string[] {
  return readdirSync(join(packageRoot(), folder), { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return RUNS.test(entry.name) ? posix.join(folder, entry.name) : [];
    return entry.name === 'node_modules' ? [] : filesBelow(posix.join(folder, entry.name));
  });
}

/** As Node looks for a package: in each folder upwards, even above Weir's own when that was installed as one. */
function locate(name: string, from: string): string | undefined {
  for (let folder = from; ; folder = posix.join(folder, '..')) {
    const found = posix.join(folder, 'node_modules', name);
    if (existsSync(join(packageRoot(), found, 'package.json'))) return found;
    if (join(packageRoot(), folder) === join(packageRoot(), folder, '..')) return undefined;
  }
}

/** The folders of the installed packages that Weir needs, apart from those it is told to leave, with their versions. */
export function packagesNeeded(left: string[]): Map<string, string> {
  const found = new Map<string, string>();
  const follow = (folder: string, { dependencies, optionalDependencies }: Manifest): void => {
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
      const place = left.includes(name) ? undefined : locate(name, folder);
      if (!place || found.has(place)) continue;
      const manifest = manifestOf(place);
      found.set(place, manifest.version);
      follow(place, manifest);
    }
  };
  follow('.', manifestOf('.'));
  return found;
}

/** Weir's own code, by its path in the bundle. Executors always run the build. */
export function builtFiles(): Map<string, Uint8Array> {
  if (!existsSync(join(packageRoot(), 'out/main/workers/executor.cjs'))) {
    throw new WeirError(messages.notBuilt);
  }
  return new Map(
    ['package.json', ...filesBelow('out/main')].map((file) => [file, readFileSync(join(packageRoot(), file))]),
  );
}

/** What Node loads of these packages, by its path in the bundle. */
export function packageFiles(folders: Iterable<string>): Map<string, Uint8Array> {
  const files = [...folders].flatMap((folder) =>
    filesBelow(folder).filter((file) => !NOT_LOADED.test(file.slice(folder.length + 1))),
  );
  return new Map(
    files.map((file) => [file.slice(file.indexOf('node_modules/')), readFileSync(join(packageRoot(), file))]),
  );
}
