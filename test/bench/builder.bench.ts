import { builderOf } from '../e2e/support/builder.ts';
import { writePipeline } from '../e2e/support/window.ts';
import { chosen } from './figures.ts';
import { latencyRow, openWindow, timeToPaint } from './window.ts';

const SAMPLE = Array.from({ length: 100 }, (_, at) => `line ${at} of the sample`);
const CHAIN_LENGTH = 10;
const EDITS = 20;
const MOVES = 100;
/** A pause between edits, in which the one before is checked and kept as a draft. */
const EDIT_REST_MS = 200;
const OUTPUT = '.preview-records[aria-label="Output"] tbody';

/** One source, and from it chains of maps that each end in an output. */
function nodesOf(count: number): object[] {
  const chains = Array.from({ length: count - 1 }, (_, at) => {
    const ends = (at + 1) % CHAIN_LENGTH === 0 || at === count - 2;
    const inputs = [at % CHAIN_LENGTH === 0 ? 'lines' : `n${at - 1}`];
    return { id: `n${at}`, inputs, ...(ends ? { type: 'print' } : { type: 'map', fn: 'line => line + 1' }) };
  });
  return [{ id: 'lines', type: 'queue', batches: [SAMPLE] }, ...chains];
}

/** The gaps between frames while the mouse drags from a point, with one move in each frame. */
async function framesOfDrag(page, { x, y }: { x: number; y: number }, moving: string): Promise<number[]> {
  const place = () => page.locator(moving).evaluate(({ style }) => style.transform);
  const before = await place();
  await page.mouse.move(x, y);
  await page.mouse.down();
  const watch = await page.evaluateHandle(() => {
    const frames = { times: [] as number[], over: false };
    const note = (time: number) => frames.over || (frames.times.push(time) && requestAnimationFrame(note));
    requestAnimationFrame(note);
    return frames;
  });
  await page.mouse.move(x + MOVES, y - MOVES / 5, { steps: MOVES });
  const { times } = await watch.evaluate((frames) => Object.assign(frames, { over: true }));
  await page.mouse.up();
  if ((await place()) === before) throw new Error(`The drag did not move ${moving}.`);
  return times.slice(1).map((time, at) => time - times[at]);
}

async function* measure(count: number, rounds: number, folder: string) {
  const { page, close } = await openWindow(folder, writePipeline(folder, `nodes-${count}`, nodesOf(count)));
  const { button, card, setting, spot, tool } = builderOf(page);
  const row = (what: string, times: number[], target: number) => latencyRow(`${what}, ${count} nodes`, times, target);
  async function typing(selector: string): Promise<number[]> {
    const times = [];
    for (let edit = 0; edit < rounds * EDITS; edit++) {
      // A digit comes and goes, so that each edit gives code that works and a result that differs.
      const key = edit % 2 === 0 ? String(1 + (edit % 9)) : 'Backspace';
      times.push(await timeToPaint(page, 'keydown', selector, () => page.keyboard.press(key)));
      await page.waitForTimeout(EDIT_REST_MS);
    }
    return times;
  }

  try {
    await card('n1').click();
    await button('Trust it…').click();
    await button('Trust').click();
    await page.locator(OUTPUT).waitFor();
    await setting('fn').click();
    await page.keyboard.press('End');
    yield row('From an edit to its preview', await typing(OUTPUT), 300);
    yield row('From a key to its echo in a function', await typing('.inspector .cm-content'), 50);

    const [drags, pans] = [[], []];
    for (let round = 0; round < rounds; round++) {
      const { x, y, width, height } = await card('n1').boundingBox();
      const held = '.react-flow__node:has([data-node="n1"])';
      drags.push(...(await framesOfDrag(page, { x: x + width / 2, y: y + height / 2 }, held)));
      pans.push(...(await framesOfDrag(page, await spot(0.1, 0.97), '.react-flow__viewport')));
      await tool('Tidy the layout').click();
      await tool('Fit the pipeline').click();
    }
    // Two frames at 60 Hz.
    yield row('A frame while dragging a node', drags, 34);
    yield row('A frame while panning', pans, 34);
  } finally {
    await close();
  }
}

/** Editing a small pipeline and one of 200 nodes, each with a sample of 100 lines and all its nodes in view. */
export default function builder({ rounds, folder, parts }) {
  return chosen({ small: () => measure(5, rounds, folder), large: () => measure(200, rounds, folder) }, parts);
}
