import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { constants, zstdCompressSync } from 'node:zlib';

/** Made by the real Spark: see test/interop/spark-import/make-logs.ts. */
export const LOGS = fileURLToPath(new URL('logs', import.meta.url));

/** The one log in that folder of `LOGS`. */
export const logOf = (layout) => join(LOGS, layout, readdirSync(join(LOGS, layout))[0]);

export const plainLines = () => readFileSync(logOf('plain'), 'utf8').trimEnd().split('\n');

/** The batch times that the DStream's log mentions, oldest first. */
export function batchTimes() {
  const mentions = plainLines()
    .join()
    .matchAll(/internal\.batchTime":"(\d+)/g);
  return [...new Set([...mentions].map(([, time]) => Number(time)))].sort();
}

/** What Spark's REST API answered for the DStream, by route. */
export const restAnswers = () => JSON.parse(readFileSync(join(LOGS, 'rest.json'), 'utf8'));

/**
 * Writes a log of at least `bytes`, by repeating the DStream's batches at later times. `pack` gets each piece that
 * Spark would flush. Gives the number of batches.
 */
export function writeLongLog(path, bytes, { keep = () => true, pack = (text) => Buffer.from(text) } = {}) {
  const lines = plainLines().filter(keep);
  const times = batchTimes();
  const span = times.at(-1) - times[0] + 2000;
  const first = lines.findIndex((line) => line.includes('internal.batchTime'));
  const pieces = `${lines.slice(first, -1).join('\n')}\n`
    .split(/^(?=\{"Event":"SparkListenerJobStart")/m)
    .map((piece) => piece.split(/\b(1\d{12})\b/));
  const file = openSync(path, 'w');
  let [written, rounds] = [0, 0];
  function write(text) {
    written += text.length;
    writeSync(file, pack(text));
  }
  write(`${lines.slice(0, first).join('\n')}\n`);
  for (; written < bytes; rounds++) {
    for (const parts of pieces) write(parts.map((part, at) => (at % 2 ? Number(part) + rounds * span : part)).join(''));
  }
  write(`${lines.at(-1)}\n`);
  closeSync(file);
  return rounds * times.length;
}

/** A zstd frame as Spark's writer makes one: level 1, with a window of 512 KiB and no stated size. */
export function sparkFrame(text) {
  const params = { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_contentSizeFlag]: 0 };
  const frame = zstdCompressSync(text, { params });
  // Given the whole text, the library states a window that is no larger than it.
  frame[5] = 0x48;
  return frame;
}
