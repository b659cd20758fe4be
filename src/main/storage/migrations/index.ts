import { historyAndCheckpoints } from './001-history-and-checkpoints.ts';

/** Migration n takes a database from `user_version` n − 1 to n. A released one is never edited: add the next. */
export const migrations: readonly string[] = [historyAndCheckpoints];
