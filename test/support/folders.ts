import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Windows keeps a folder for as long as a killed process or an ended thread still has a file in it open. */
function removeFolder(folder) {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  } catch (error) {
    if (process.platform !== 'win32') throw error;
    console.warn(`${folder} stays: ${error.message}`);
  }
}

/** An empty folder that goes when the current test ends. */
export function tempFolder() {
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'weir-')));
  onTestFinished(() => removeFolder(folder));
  return folder;
}
