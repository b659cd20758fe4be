import { expect, test } from './support/fixture.ts';
import { openRelay } from './support/window.ts';

test('a typed line comes out labelled, and after a restart the pipeline goes on from its offsets', async ({ weir }) => {
  let window = await openRelay(weir.open());
  await window.button('Run').click();
  await expect(window.phase).toHaveText('Running');
  // Run leaves the focus in the producer's console.
  await window.page.keyboard.type('I LOVE YOU!\n');

  await expect(window.right.text).toContainText('null =====> : I LOVE YOU!');
  await expect(window.bars('data')).toHaveCount(1);
  const first = await window.bars('data').getAttribute('data-batch');
  // The counts outlast the empty batch that follows.
  await expect(window.page.locator('.bar[data-kind="data"] + .bar')).toBeAttached();
  await expect(window.card('label')).toContainText('1 → 1');
  await expect(window.side('Topics')).toContainText('topic2 1');

  window = await openRelay(weir.restart());
  await expect(window.phase).toHaveText('Stopped');
  await expect(window.bars('data')).toHaveAttribute('data-batch', first);
  await window.card('label').click();
  await expect(window.inspector.getByRole('cell')).toHaveText(['null =====> : I LOVE YOU!']);

  await window.left.enter('typed while stopped');
  await window.button('Run').click();
  await expect(window.right.text).toContainText('null =====> : typed while stopped');
  await expect(window.inspector.getByRole('cell')).toHaveText(['null =====> : typed while stopped']);
  await expect(window.side('History').getByRole('listitem')).toHaveText([/1 rec$/, /1 rec$/]);
  await window.button('Stop').click();
  await expect(window.phase).toHaveText('Stopped');

  const topic = await weir.command(
    'kafka-console-consumer --topic topic2 --from-beginning --max-messages 2'.split(' '),
  );
  expect(topic.stdout.trim().split('\n').sort()).toEqual([
    'null =====> : I LOVE YOU!',
    'null =====> : typed while stopped',
  ]);
  const batches = JSON.parse((await weir.command(['history', 'kafka-relay', '--json'])).stdout);
  expect(batches.map(({ inputSize }) => inputSize).filter(Boolean)).toEqual([1, 1]);
  await expect(window.side('Topics')).toContainText('topic2 2');
});
