import { expect, test } from './support/fixture.ts';
import { openRelay } from './support/window.ts';

test('a console edits, completes, recalls and finds like a terminal', async ({ weir }) => {
  const { page, left, right, tab } = await openRelay(weir.open());
  const { keyboard } = page;

  await test.step('Ctrl-C ends the consumer, and Tab completes the next command', async () => {
    await right.input.press('Control+c');
    await expect(right.lastRow).toHaveText('$');
    await keyboard.type('kafka-console-cons\t');
    await expect(right.lastRow).toHaveText('$ kafka-console-consumer');
    await keyboard.type('--topic topic1 --from-beginning\n');
    await expect(right.text).toContainText('Reading topic1');
  });

  await test.step('the edited line is what is sent', async () => {
    await left.input.focus();
    await keyboard.type('elo worlf');
    for (const key of ['Backspace', 'd', 'Home', 'h', 'ArrowRight', 'l', 'Enter']) await keyboard.press(key);
    await expect(right.lastRow).toHaveText('hello world');
    for (const key of ['ArrowUp', '!', 'Enter']) await keyboard.press(key);
    await expect(right.lastRow).toHaveText('hello world!');
  });

  await test.step('an input method sends what it composed', async () => {
    const devtools = await page.context().newCDPSession(page);
    await devtools.send('Input.imeSetComposition', { text: 'nihao', selectionStart: 5, selectionEnd: 5 });
    await devtools.send('Input.insertText', { text: '你好吗' });
    await expect(left.lastRow).toHaveText('>你好吗');
    await keyboard.press('Backspace');
    await keyboard.press('Enter');
    await expect(right.lastRow).toHaveText('你好');
  });

  await test.step('pasted lines are sent, and their escape sequences are shown', async () => {
    await left.paste('first\r\n\x1b[2Jsecond\nunfinished');
    await expect(right.text).toContainText('first');
    await expect(right.text).toContainText('\\x1b[2Jsecond');
    await expect(right.text).toContainText('hello world');
    await expect(left.lastRow).toHaveText('>unfinished');
  });

  await test.step('Ctrl-F finds, and Ctrl-C copies a selection without interrupting', async () => {
    await right.input.press('Control+f');
    await keyboard.type('hello');
    await expect(right.pane.getByRole('status')).toHaveText('2 of 2');
    await keyboard.press('Enter');
    await expect(right.pane.getByRole('status')).toHaveText('1 of 2');
    await right.input.press('Control+c');
    await left.input.press('Control+u');
    await keyboard.press('ControlOrMeta+v');
    await keyboard.type(' again\n');
    await expect(right.lastRow).toHaveText('hello again');
  });

  await test.step('Ctrl-D ends the producer, and a new tab has help', async () => {
    await keyboard.press('Control+d');
    await expect(left.lastRow).toHaveText('$');
    await left.pane.getByRole('button', { name: 'New console' }).click();
    await keyboard.type('help\n');
    await expect(left.text).toContainText('Keys: Tab completes');
    await keyboard.type('exit\n');
    await expect(left.pane.getByRole('tab')).toHaveCount(1);
    await expect(tab('Producer')).toHaveAttribute('aria-selected', 'true');
    await expect(left.input).toBeFocused();
  });
});

test('a flood is sampled, and a half-typed line outlives it', async ({ weir }) => {
  const { page, right } = await openRelay(weir.open());
  await right.input.focus();
  await page.keyboard.type('half typed');
  const flood = Array.from({ length: 200_000 }, (_, at) => `flood ${at} ${'x'.repeat(30)}\n`).join('');
  expect((await weir.command(['kafka-console-producer', '--topic', 'topic2'], flood)).status).toBe(0);
  await expect(right.text).toContainText('flood');
  await page.keyboard.type(' line');
  await expect(right.lastRow).toHaveText('half typed line');

  await right.input.press('Control+f');
  await page.keyboard.type('lines not shown');
  await expect(right.pane.getByRole('status')).toHaveText(/\d+ of \d+/);
});

test('two examples run at once, and one that is not running gives up its consoles', async ({ weir }) => {
  const window = await openRelay(weir.open());
  const example = (name) => window.side('Examples').getByRole('button', { name, exact: true });
  await example('Word count').click();
  await expect(window.tab('Producer · topic1')).toHaveCount(0);
  await window.button('Run').click();
  await expect(window.right.text).toContainText('(hello,2)');

  await example('Kafka relay').click();
  await openRelay(window.page);
  await window.button('Run').click();
  await expect(window.side('Pipelines').getByRole('img', { name: 'Running' })).toHaveCount(2);
  await example('Word count').click();
  await expect(window.card('lines')).toContainText('2 out');
  await expect(window.right.text).toContainText('(hello,2)');
  await window.tab('Producer · topic1').click();
  await window.page.keyboard.type('still relayed\n');
  await window.tab('Consumer · topic2').click();
  await expect(window.right.text).toContainText('null =====> : still relayed');
});
