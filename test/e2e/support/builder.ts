import { expect } from '@playwright/test';
import { partsOf } from './window.ts';

async function middleOf(target) {
  if ('x' in target) return target;
  await expect(target).toBeAttached();
  const { x, y, width, height } = await target.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** The window's parts, with those of the builder. */
export function builderOf(page) {
  const window = partsOf(page);
  const canvas = page.getByRole('region', { name: 'Pipeline', exact: true });
  const picker = page.locator('.picker');
  return {
    ...window,
    canvas,
    picker,
    cards: page.locator('[data-node]'),
    tool: (name) => canvas.getByRole('button', { name, exact: true }),
    choice: (name) => picker.getByRole('option').filter({ has: page.getByText(name, { exact: true }) }),
    port: (id, name) => page.locator(`[data-node="${id}"] ~ [data-port="${name}"]`),
    wire: (from, to) => canvas.getByLabel(`${from} to ${to}`, { exact: true }),
    setting: (name) => window.inspector.getByLabel(name, { exact: true }),
    /** A point on the canvas, in fractions of its size. */
    async spot(across, down) {
      const { x, y, width, height } = await canvas.boundingBox();
      return { x: x + width * across, y: y + height * down };
    },
    /** From and to the middle of an element, or a point. */
    async drag(from, to) {
      const [start, end] = [await middleOf(from), await middleOf(to)];
      await page.mouse.move(start.x, start.y);
      await page.mouse.down();
      await page.mouse.move(start.x + 6, start.y + 1);
      await page.mouse.move(end.x, end.y, { steps: 5 });
      await page.mouse.move(end.x, end.y);
      await page.mouse.up();
    },
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
  };
}
