import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { englishOf, type Localizable } from '../shared/messages/message.ts';

/** Records something that no client is told: a repair, or why a connection was closed. */
export type Notify = (message: Localizable) => void;

const MAX_BYTES = 1024 * 1024;

export function noticeFile(folder: string): Notify {
  const file = join(folder, 'notices.txt');
  return (message) => {
    try {
      appendFileSync(file, `${new Date().toISOString()} ${englishOf(message)}\n`);
      if (statSync(file).size > MAX_BYTES) renameSync(file, join(folder, 'notices.old.txt'));
    } catch {
      // A full disk must not stop the broker from serving reads.
    }
  };
}
