import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    testTimeout: 60_000,
    // Most tests wait on threads, sockets and ticks, so that even two cores serve three files at once.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    hookTimeout: 120_000,
    globalSetup: 'test/support/build-first.ts',
    projects: [
      { extends: true, test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/{e2e,interop}/**'] } },
      { extends: true, test: { name: 'interop', include: ['test/interop/**/*.test.ts'], testTimeout: 180_000 } },
    ],
  },
});
