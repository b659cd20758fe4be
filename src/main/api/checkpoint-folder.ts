import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderNameOf } from '../base/folder-name.ts';

// The checkpoint itself is in Weir's data folder, in one transaction with the history. The folder that a script names
// holds only a marker, so that deleting it starts the script over, as it does on Spark.

function markerIn(folder: string, name: string): string {
  return join(folder, `${folderNameOf(name)}.txt`);
}

export function holdsCheckpoint(folder: string, name: string): boolean {
  return existsSync(markerIn(folder, name));
}

export function markCheckpoint(folder: string, name: string): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    markerIn(folder, name),
    `"${name}" goes on from its checkpoint while this file is here. Delete it to start over.\n`,
  );
}
