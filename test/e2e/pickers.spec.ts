import { builderOf } from './support/builder.ts';
import { expect, test } from './support/fixture.ts';
import { writePipeline } from './support/window.ts';

const NODES = [
  { id: 'lines', type: 'queue' },
  { id: 'words', type: 'splitWords' },
  { id: 'show', type: 'print' },
];

/** The search field and the options of the palette or the picker, whichever is open. */
function searchListOf(page) {
  const dialog = page.getByRole('dialog');
  const [field, options] = [dialog.getByRole('combobox'), dialog.getByRole('option')];
  return {
    dialog,
    field,
    options,
    /** The option is selected and in view, and a screen reader is told so. */
    async expectActive(index) {
      const option = options.nth(index);
      await expect(option).toHaveAttribute('aria-selected', 'true');
      await expect(option).toBeInViewport();
      await expect(field).toHaveAttribute('aria-activedescendant', await option.getAttribute('id'));
    },
    /** Arrows and Enter belong to an input method until it has committed its text. */
    async compose(pinyin, text) {
      const session = await page.context().newCDPSession(page);
      await session.send('Input.imeSetComposition', { text: pinyin, selectionStart: 0, selectionEnd: 0 });
      for (const key of ['ArrowDown', 'Enter'])
        await session.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key });
      await session.send('Input.insertText', { text });
      await expect(field).toHaveValue(text);
    },
  };
}

test('the command palette is worked from its search field', async ({ weir }) => {
  const { page, press } = builderOf(await weir.open(writePipeline(weir.folder, 'keys', NODES)));
  const { dialog, field, options, expectActive, compose } = searchListOf(page);
  await press('F1');
  await expect(field).toBeFocused();
  await expectActive(0);
  await press('ArrowUp');
  await expectActive(-1);
  await page.keyboard.type('ave');
  await press('Home', 's', 'End', ' ');
  await expect(field).toHaveValue('save ');
  await expectActive(0);

  await field.fill('');
  await compose('zhongwen', '中文');
  await expect(options).toHaveText([/简体中文/]);
  await expectActive(0);
  await field.fill('no such command');
  await expect(field).toHaveAttribute('aria-expanded', 'false');
  await press('Enter', 'Escape');
  await expect(dialog).toHaveCount(0);
});

test('the node picker is worked from its search field, and gives the focus back', async ({ weir }) => {
  const { page, press, card, cards } = builderOf(await weir.open(writePipeline(weir.folder, 'keys', NODES)));
  const { dialog, field, options, expectActive, compose } = searchListOf(page);
  await card('words').click();
  await press('a');
  await expect(field).toBeFocused();
  await expectActive(0);
  await press('ArrowUp', 'PageDown', 'PageDown', 'ArrowDown');
  await expectActive(13);
  await page.keyboard.type('bk');
  await press('Home', 'r');
  await expect(options.first()).toContainText('reduceByKey');
  await expectActive(0);
  await field.fill('');
  await compose('chuangkou', '窗口');
  await press('Escape');
  await expect(card('words')).toBeFocused();

  // A connection that cannot be made can still be reached, so that its reason is read out.
  await press('c', 'PageDown');
  await expectActive(-1);
  await expect(options.last()).toBeDisabled();
  await press('Enter');
  await expect(dialog).toBeVisible();
  await press('Tab');
  await expect(dialog).toHaveCount(0);
  await expect(cards).toHaveCount(3);
});
