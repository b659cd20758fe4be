import { writeHistory } from '../support/histories.ts';
import { latencyRow, openWindow, timeToPaint } from './window.ts';

/** Says how many batches the drawn timeline spans, and is drawn with it. */
const SPAN = '.timeline-bar > span';

/** Opening a million batches in a fresh window, and zooming from all to one. `history:5000` makes it 5,000. */
export default async function* history({ rounds, folder, parts: [size] = ['1000000'] }) {
  const count = Number(size);
  const batchAt = (index) => ({
    inputSize: 500 + Math.round(400 * Math.sin(index / 9000)),
    processingTime: index % 99_991 === 5000 ? 4000 : 20 + ((index * 7919) % 60),
    status: index === count >> 1 ? 'FAILED' : 'COMPLETED',
  });
  writeHistory(folder, 'long', { count, start: Math.floor(Date.now() / 1000 - count) * 1000, batchAt });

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
      for (let span = count; span >= 2; span /= 2) zooms.push(await press('+'));
    } finally {
      await close();
    }
  }
  yield latencyRow(`Opening ${count.toLocaleString('en')} batches`, openings, 1000);
  yield latencyRow('A zoom', zooms, 100);
}
