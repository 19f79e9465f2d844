import { defineConfig } from 'vitest/config';

const shared = { setupFiles: ['test/support/setup.js'], testTimeout: 60_000, hookTimeout: 120_000 };
const slow = { ...shared, testTimeout: 180_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    // Most tests wait on sockets and processes, so more files than cores run well at once.
    maxWorkers: 3,
    globalSetup: ['test/support/build.js'],
    projects: [
      {
        test: {
          ...shared,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/docker/**', 'test/interop/**'],
        },
      },
      { test: { ...slow, name: 'docker', include: ['test/docker/**/*.test.ts'] } },
      // For the same sandbox, but more than CI has time for.
      { test: { ...slow, name: 'long', include: ['test/docker/**/*.long.ts'] } },
      { test: { ...slow, name: 'interop', include: ['test/interop/**/*.test.ts'] } },
    ],
  },
});
