import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';

function consolePane(page, name) {
  const pane = page.getByRole('region', { name, exact: true });
  const input = pane.locator('textarea');
  return {
    pane,
    input,
    /** The rows in view. A wrapped line reads as one text. */
    text: pane.locator('.xterm-rows'),
    /** The last row that holds anything. */
    lastRow: pane.locator('.xterm-rows > div', { hasText: /\S/ }).last(),
    async enter(line) {
      await input.focus();
      await page.keyboard.type(`${line}\n`);
    },
    paste: (text) =>
      input.evaluate((element, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', text);
        element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
      }, text),
  };
}

/** The parts of the window, found as a user finds them. */
export function partsOf(page) {
  return {
    page,
    button: (name) => page.getByRole('button', { name, exact: true }),
    tab: (name) => page.getByRole('tab', { name }),
    phase: page.locator('.top-bar').getByRole('status'),
    side: (name) => page.getByRole('navigation').getByRole('region', { name }),
    card: (id) => page.locator(`[data-node="${id}"]`),
    inspector: page.getByRole('complementary', { name: 'Inspector' }),
    timeline: page.getByRole('slider'),
    bars: (kind?) => page.locator(kind ? `.bar[data-kind="${kind}"]` : '.bar'),
    left: consolePane(page, 'Left console'),
    right: consolePane(page, 'Right console'),
  };
}

/** Opens the Kafka example, and waits until its producer reads and its consumer will miss nothing. */
export async function openRelay(opening) {
  const window = partsOf(await opening);
  await expect(window.right.text).toContainText('Reading topic2');
  await expect(window.left.lastRow).toHaveText('>');
  return window;
}

/** Writes a chain of nodes, each reading the one before unless it names its inputs, and gives the file's path. */
export function writePipeline(folder, name, nodes, batchInterval = '500ms') {
  const path = join(folder, `${name}.weir.json`);
  const chained = nodes.map((node, at) => (at === 0 ? node : { inputs: [nodes[at - 1].id], ...node }));
  writeFileSync(path, JSON.stringify({ format: 1, name, batchInterval, master: 'local[2]', nodes: chained }));
  return path;
}

export async function trustAndRun(window) {
  await window.button('Run').click();
  await window.button('Trust and run').click();
}

export async function command(page, words) {
  await page.keyboard.press('F1');
  await page.getByRole('dialog').getByRole('combobox').fill(words);
  await page.keyboard.press('Enter');
}

/** Does something that asks for a path, and answers the system's dialog or the page's. */
export async function choosing(weir, page, path, action) {
  await weir.app?.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [filePath] });
  }, path);
  await action();
  if (weir.app) return;
  await page.getByRole('textbox', { name: 'Name or path' }).fill(path);
  await page.keyboard.press('Enter');
}
