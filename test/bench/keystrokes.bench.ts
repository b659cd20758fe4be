import { trustAndRun, writePipeline } from '../e2e/support/window.ts';
import { latencyRow, openWindow, timeToPaint } from './window.ts';

/** A quick typist's pace. */
const KEY_REST_MS = 80;
const LINE_LENGTH = 20;

/** Typing into a console while 10 ms batches run, print and are drawn. */
export default async function* keystrokes({ rounds, folder }) {
  const nodes = [
    { id: 'lines', type: 'generator', preset: 'sentences', rate: 1000 },
    { id: 'words', type: 'splitWords' },
    { id: 'counts', type: 'countByValue' },
    { id: 'show', type: 'print' },
  ];
  const window = await openWindow(folder, writePipeline(folder, 'quick', nodes, '10ms'));
  const { page, left, bars } = window;
  try {
    await trustAndRun(window);
    await bars('data').nth(50).waitFor();
    await left.input.focus();
    const rows = '[aria-label="Left console"] .xterm-rows';
    const times = [];
    for (let key = 1; key <= rounds * 100; key++) {
      times.push(await timeToPaint(page, 'keydown', rows, () => page.keyboard.press('x')));
      if (key % LINE_LENGTH === 0) await page.keyboard.press('Control+u');
      await page.waitForTimeout(KEY_REST_MS);
    }
    if (!(await window.phase.textContent()).includes('Running')) throw new Error('The pipeline did not keep running.');
    yield latencyRow('Keystroke echo with 10 ms batches', times, 50);
  } finally {
    await window.close();
  }
}
