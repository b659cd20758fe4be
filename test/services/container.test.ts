import { readdirSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { serviceContainer, serviceDefinitions } from '../../src/main/services/container.ts';
import { LazyContainer } from '../../src/main/services/lazy-container.ts';
import { tempFolder } from '../support/folders.ts';

const loaded = vi.hoisted(() => []);
vi.mock('../../src/main/services/runs/runs.ts', (original) => loaded.push('runs') && original());
vi.mock('../../src/main/services/history/history.ts', (original) => loaded.push('history') && original());

test('a service is loaded only when it is asked for, and made once', async () => {
  const home = tempFolder();
  const container = serviceContainer(home);
  expect(await container.load('home')).toEqual({ home });
  const broker = await container.get('broker');
  expect(loaded).toEqual([]);

  const later = await container.load('broker', 'runs');
  expect(later.broker).toBe(broker);
  expect(later.runs.list()).toEqual([]);
  await container.close();
  expect(loaded).toEqual(['runs']);
});

test('making every service touches no file, and each closes before those that it needs', async () => {
  const home = tempFolder();
  const definitions = serviceDefinitions({ home });
  const names = Object.keys(definitions);
  for (const [at, name] of names.entries())
    expect(names.slice(0, at)).toEqual(expect.arrayContaining(definitions[name].needs));

  const container = new LazyContainer(definitions);
  await container.load(...names);
  await container.close();
  expect(readdirSync(home)).toEqual([]);
});

test('nobody is given a service before its observers listen to it', async () => {
  const container = new LazyContainer({
    source: { needs: [], make: () => ({ listeners: 0 }) },
    observer: { needs: ['source'], observes: 'source', make: ({ source }) => delay(20).then(() => ++source.listeners) },
    user: { needs: ['source'], make: ({ source }) => source.listeners },
  });
  const direct = container.get('source').then(({ listeners }) => listeners);
  expect(await Promise.all([container.get('user'), direct, container.get('observer')])).toEqual([1, 1, 1]);
});

test('closing goes from the last service to the first, passes over those not made, and then makes no more', async () => {
  const closed = [];
  const closing = (name, make = () => name) => ({ needs: [], make, close: () => closed.push(name) });
  const container = new LazyContainer({
    first: closing('first'),
    unused: closing('unused'),
    broken: closing('broken', () => Promise.reject(new Error('broken'))),
    slow: closing('slow', () => delay(20, 'slow')),
  });
  await expect(container.load('slow', 'first', 'broken')).rejects.toThrow('broken');
  await container.close();
  expect(closed).toEqual(['slow', 'first']);
  await expect(container.get('unused')).rejects.toThrow('Weir is closing.');
});
