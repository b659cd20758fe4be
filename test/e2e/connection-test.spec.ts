import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from './support/fixture.ts';
import { partsOf, writePipeline } from './support/window.ts';

test("a node's form tests its connection, and an edit takes the result away", async ({ weir }) => {
  const other = createServer().listen(0, '127.0.0.1').unref();
  await once(other, 'listening');
  const nodes = [
    { id: 'events', type: 'flume', port: other.address().port },
    { id: 'out', type: 'print' },
  ];
  const window = partsOf(await weir.open(writePipeline(weir.folder, 'events', nodes)));
  const [button, result] = [window.button('Test connection'), window.inspector.getByRole('alert')];

  await window.card('events').click();
  await button.click();
  await window.page
    .getByRole('dialog')
    .getByRole('button', { name: /^Trust/ })
    .click();
  await expect(result).toContainText(/Port \d+ is taken/);
  other.close();

  await window.inspector.getByLabel('port', { exact: true }).fill('0');
  await expect(result).toHaveCount(0);
  await button.click();
  await expect(result).toContainText('A free port of 127.0.0.1 can be opened.');
  await window.card('out').click();
  await expect(button).toHaveCount(0);
});
