import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The files that drive real servers take longest, so they start first and the rest run beside them. */
class ServersFirst extends BaseSequencer {
  async sort(files) {
    const place = ({ moduleId }) =>
      ['/pull/', '/server/', '/web/', '/neo4j/'].findIndex((folder) => moduleId.includes(`test${folder}`));
    return (await super.sort(files)).toSorted((a, b) => place(b) - place(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // No test measures time, so these only end a hang.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    pool: 'forks',
    sequence: { sequencer: ServersFirst },
  },
});
