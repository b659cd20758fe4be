import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const numbered = (index) => String(index).padStart(3, '0');

/** A folder of two files with `lines` lines in all, made once. */
export function corpus(folder, lines = 1_000_000) {
  const path = join(folder, `corpus-${lines}`);
  if (!existsSync(path))
    execFileSync(process.execPath, [join(import.meta.dirname, 'corpus.mjs'), path, '2', String(lines / 2)]);
  return path;
}

/** Weir reads a file once, so each batch gets copies of its own. */
export function corpusCopies(folder, batches, lines = 1_000_000) {
  const path = join(folder, `copies-${batches}-${lines}`);
  if (existsSync(path)) return path;
  mkdirSync(path);
  for (let batch = 0; batch < batches; batch++) {
    for (const part of [0, 1])
      copyFileSync(join(corpus(folder, lines), `part-${part}.txt`), join(path, `${numbered(batch)}-${part}.txt`));
  }
  return path;
}

/** A first file with every key, and then one of 10,000 random keys for each further batch. */
export function keyFiles(folder, batches, keys = 1_000_000) {
  const path = join(folder, `keys-${batches}-${keys}`);
  if (existsSync(path)) return path;
  mkdirSync(path);
  for (let batch = 0; batch < batches; batch++) {
    const lines = Array.from(
      { length: batch === 0 ? keys : 10_000 },
      (_, index) => `key${batch === 0 ? index : Math.floor(Math.random() * keys)}\n`,
    );
    writeFileSync(join(path, `${numbered(batch)}.txt`), lines.join(''));
  }
  return path;
}
