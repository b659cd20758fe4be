import { dirname, resolve } from 'node:path';
import { watch } from 'chokidar';
import { foldsTo } from '../../shared/text/file-names.ts';

export interface FileWatch {
  /** Resolves once the watcher can miss no change. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/** Watches through the file's folder, so that it outlives editors that save by replacing the file. */
export function watchFile(path: string, changed: () => void): FileWatch {
  const folder = dirname(path);
  const watcher = watch(folder, {
    depth: 0,
    ignoreInitial: true,
    ignored: (entry) => ![folder, path].some((own) => foldsTo(own, resolve(entry))),
    awaitWriteFinish: { stabilityThreshold: 80, pollInterval: 20 },
  });
  watcher.on('all', changed);
  // A file that cannot be watched, as when the system has no watches left, still opens.
  const ready = new Promise<void>((done) => watcher.on('ready', done).on('error', () => done()));
  return { ready, close: () => watcher.close() };
}
