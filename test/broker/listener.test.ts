import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../../src/main/broker/wire/listener.ts';

test('on macOS a port counts as taken when something answers on it, and is used once that has gone', async () => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  onTestFinished(() => void vi.restoreAllMocks());
  const asked = Promise.withResolvers();
  const other = await listen(0, asked.resolve);
  expect(await listen(other.port, () => {})).toBeUndefined();
  await asked.promise;
  await other.close();
  const listener = await listen(other.port, () => {});
  await listener.close();
  expect(listener.port).toBe(other.port);
});
