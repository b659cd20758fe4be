import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encodeText } from '../../../formats/values/escaped-text.ts';
import { codeOf, reasonOf, TransientError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/files.ts';
import type { NewFile } from './file-system.ts';

const MAX_IN_MEMORY = 1024 * 1024;

/** A finished file's bytes. They may be read more than once, and in any order. */
export interface Spooled {
  size: number;
  read(position: number, length: number): Buffer;
}

/** The file is unlinked as soon as it is open, so not even a crash leaves it behind. */
function openTemporary(): number {
  const path = join(tmpdir(), `weir-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

/** A task's writes are synchronous, so a remote file is buffered and then uploaded. A large one is buffered on disk. */
export function spooledFile(upload: (content: Spooled) => Promise<void>): NewFile {
  let waiting = '';
  let descriptor: number | undefined;
  let size = 0;

  function spill(): void {
    const bytes = encodeText(waiting);
    waiting = '';
    try {
      descriptor ??= openTemporary();
      writeFileSync(descriptor, bytes);
    } catch (error) {
      throw new TransientError(messages.cannotSpool({ folder: tmpdir(), reason: codeOf(error) ?? reasonOf(error) }));
    }
    size += bytes.length;
  }

  function content(): Spooled {
    if (descriptor === undefined) {
      const bytes = encodeText(waiting);
      return { size: bytes.length, read: (position, length) => bytes.subarray(position, position + length) };
    }
    spill();
    return {
      size,
      read(position, length) {
        const bytes = Buffer.allocUnsafe(Math.min(length, size - position));
        return bytes.subarray(0, readSync(descriptor!, bytes, 0, bytes.length, position));
      },
    };
  }

  function discard(): void {
    if (descriptor !== undefined) closeSync(descriptor);
    [descriptor, waiting] = [undefined, ''];
  }

  return {
    write(text) {
      waiting += text;
      if (waiting.length >= MAX_IN_MEMORY) spill();
    },
    async finish() {
      try {
        await upload(content());
      } finally {
        discard();
      }
    },
    discard,
  };
}
