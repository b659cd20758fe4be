import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf, messageOf, TransientError } from '../../../shared/errors.ts';
import type { NewFile } from './file-system.ts';

const HELD_LENGTH = 1024 * 1024;

/** A finished file's bytes. They may be read more than once, and in any order. */
export interface Spooled {
  size: number;
  read(position: number, length: number): Buffer;
}

/** It has no name once it is open, so not even a crash leaves it behind. */
function openNameless(): number {
  const path = join(tmpdir(), `weir-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

/** A task writes without ever waiting, so a remote file is gathered first, on the local disk if it is large. */
export function spooledFile(upload: (content: Spooled) => Promise<void>): NewFile {
  let waiting = '';
  let descriptor: number | undefined;
  let size = 0;

  function spill(): void {
    const bytes = Buffer.from(waiting);
    waiting = '';
    try {
      descriptor ??= openNameless();
      writeFileSync(descriptor, bytes);
    } catch (error) {
      throw new TransientError(`cannot gather a part file in ${tmpdir()} (${codeOf(error) ?? messageOf(error)}).`);
    }
    size += bytes.length;
  }

  function content(): Spooled {
    if (descriptor === undefined) {
      const bytes = Buffer.from(waiting);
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
      if (waiting.length >= HELD_LENGTH) spill();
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
