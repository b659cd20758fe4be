import { writeHistory } from '../support/histories.ts';
import { latencyRow, openWindow, timeToPaint } from './window.ts';

const COUNT = 1_000_000;
/** Says how many batches the drawn timeline spans, and is drawn with it. */
const SPAN = '.timeline-bar > span';

/** Opening a history of a million batches in a fresh window, and zooming through every scale from all to one. */
export default async function* history({ rounds, folder }) {
  const batchAt = (index) => ({
    inputSize: 500 + Math.round(400 * Math.sin(index / 9000)),
    processingTime: index % 99_991 === 5000 ? 4000 : 20 + ((index * 7919) % 60),
    status: index === COUNT / 2 ? 'FAILED' : 'COMPLETED',
  });
  writeHistory(folder, 'long', { count: COUNT, start: Math.floor(Date.now() / 1000 - COUNT) * 1000, batchAt });

  const [openings, zooms] = [[], []];
  for (let round = 0; round < rounds; round++) {
    const { page, timeline, bars, close } = await openWindow(folder);
    const press = (key) => timeToPaint(page, 'keydown', SPAN, () => page.keyboard.press(key));
    try {
      const row = page.getByRole('navigation').getByRole('button', { name: /^long/ });
      await row.waitFor();
      openings.push(await timeToPaint(page, 'click', SPAN, () => row.click()));
      await timeline.focus();
      zooms.push(await press('a'));
      if ((await bars('failed').count()) !== 1) throw new Error('The failed batch is not on the whole timeline.');
      for (let span = COUNT; span >= 2; span /= 2) zooms.push(await press('+'));
    } finally {
      await close();
    }
  }
  yield latencyRow('Opening a million batches', openings, 1000);
  yield latencyRow('A zoom', zooms, 100);
}
