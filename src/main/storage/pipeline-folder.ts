import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { folderNameOf } from '../base/folder-name.ts';

/** Each pipeline has a database of its own, so that pipelines never wait for each other's commits. */
export interface PipelineFolder {
  path: string;
  database: string;
  /** Held by the run that writes the database. */
  lock: string;
  /** Files that nodes keep, such as write-ahead logs. */
  nodes: string;
}

function folderAt(path: string): PipelineFolder {
  return { path, database: join(path, 'history.db'), lock: join(path, 'run.lock'), nodes: join(path, 'nodes') };
}

export function pipelineFolder(home: string, name: string): PipelineFolder {
  return folderAt(join(home, 'pipelines', folderNameOf(name)));
}

export function pipelineFolders(home: string): PipelineFolder[] {
  const parent = join(home, 'pipelines');
  return existsSync(parent) ? readdirSync(parent).map((name) => folderAt(join(parent, name))) : [];
}
