import { STORAGE_LEVELS } from '../contracts/storage-levels.ts';

export type StorageLevel = (typeof STORAGE_LEVELS)[number];

/** Spark's constants. Each is its own name. */
export const StorageLevel = Object.fromEntries(STORAGE_LEVELS.map((level) => [level, level])) as {
  [Level in StorageLevel]: Level;
};
