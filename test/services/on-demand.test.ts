import { expect, test, vi } from 'vitest';
import { servicesOnDemand } from '../../src/main/services/on-demand.ts';
import { tempFolder } from '../support/folders.ts';

const loaded = vi.hoisted(() => []);
vi.mock('../../src/main/services/runs/runs.ts', (original) => loaded.push('runs') && original());
vi.mock('../../src/main/services/history/history.ts', (original) => loaded.push('history') && original());

test('a service is loaded only when it is asked for, and made once', async () => {
  const home = tempFolder();
  const { load, close } = servicesOnDemand(home);
  expect(await load()).toEqual({ home });
  const { broker } = await load('broker');
  expect(loaded).toEqual([]);

  const later = await load('broker', 'runs');
  expect(later.broker).toBe(broker);
  expect(later.runs.list()).toEqual([]);
  await close();
  expect(loaded).toEqual(['runs']);
});
