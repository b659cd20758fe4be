import { expect, test } from './support/fixture.ts';
import { partsOf, writePipeline } from './support/window.ts';

test('Run on cluster says what cannot run there, and keeps what was typed after a mistake', async ({ weir }) => {
  const nodes = [
    { id: 'in', type: 'kafka', topics: ['topic1'] },
    { id: 'out', type: 'print' },
  ];
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'relay', nodes)));
  await window.button('Run on cluster').click();
  const dialog = window.page.getByRole('dialog');
  const [master, submit] = [dialog.getByLabel('Master'), dialog.getByRole('button', { name: 'Submit' })];

  await master.fill('yarn');
  await expect(dialog).toContainText('node "in" cannot run there: it uses the embedded broker');
  await expect(dialog).toContainText('node "out" writes at least once.');
  await expect(submit).toBeDisabled();

  await master.fill('spark://127.0.0.1');
  await submit.click();
  await expect(dialog.getByRole('alert')).toContainText('Write it as spark://HOST:7077');
  await expect(master).toHaveValue('spark://127.0.0.1');
});
