import { fakeUi } from '../connectors/spark-history/fake-ui.ts';
import { LOGS, logOf } from '../connectors/spark-history/fixtures.ts';
import { expect, test } from './support/fixture.ts';
import { partsOf } from './support/window.ts';

test('Spark jobs are imported from a log and from a UI, and shown on the timeline', async ({ weir }) => {
  const window = partsOf(await weir.open());
  const { page } = window;
  const job = page.getByRole('region', { name: 'Spark job', exact: true });
  const dialog = page.getByRole('dialog', { name: 'Import a history' });
  async function importFrom(source) {
    await dialog.getByLabel('File, folder or address').fill(source);
    await dialog.getByRole('button', { name: 'Import' }).click();
  }

  await window.button('Import a history').click();
  await importFrom(`${LOGS}/rest.json`);
  await expect(dialog.getByRole('alert')).toContainText('is not a Spark event log');
  await importFrom(logOf('lz4'));
  await expect(job).toContainText('the input size is unknown');
  await expect(job.getByRole('table', { name: 'Output operation' })).toContainText('1 · foreachRDDfailed');
  await expect(window.inspector).toContainText('<b>no room</b> at db://***@example.com');
  await expect(window.inspector.getByRole('definition').first()).toHaveText('—');
  await expect(window.timeline).toBeVisible();
  await expect(window.inspector).not.toContainText('Select a node');

  const ui = await fakeUi();
  try {
    ui.show(0, 2);
    await window.button('Import a history').click();
    await importFrom(ui.address);
    await expect(job).toContainText('Recording this application');
    await expect(window.inspector).toContainText('Completed');
    ui.show(0, 3);
    await expect(window.inspector).toContainText('no room');
    await expect(window.inspector.getByRole('definition').first()).toHaveText(String(ui.completed[2].inputSize));
    await window.button('Stop recording').click();
    await expect(job).not.toContainText('Recording this application');
  } finally {
    ui.close();
  }

  expect(await weir.command(['import', logOf('rolling')])).toMatchObject({ status: 0 });
  await window.side('Spark jobs').getByText('counts').click();
  await expect(job.getByRole('table', { name: 'Source' })).toContainText('FileStreamSource[file:/data/words]');
  await expect(window.inspector.getByRole('definition')).toContainText(['2', '—', /s$/, '—']);
});
