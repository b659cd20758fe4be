const BASE_LEVELS = ['MEMORY_ONLY', 'MEMORY_ONLY_SER', 'MEMORY_AND_DISK', 'MEMORY_AND_DISK_SER', 'DISK_ONLY'] as const;

/** The names of Spark's storage levels. */
export const STORAGE_LEVELS = [
  ...BASE_LEVELS.flatMap((level) => [level, `${level}_2` as const]),
  'DISK_ONLY_3',
  'OFF_HEAP',
] as const;
