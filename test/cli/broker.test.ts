import { expect, test } from 'vitest';
import { commandLine, spawnWeir } from '../support/commands.ts';

test('weir broker prints its address, and a second one takes over when the first is killed', async () => {
  const weir = commandLine();
  const first = spawnWeir(['broker', '--port', '0'], { home: weir.home });
  const address = (await first.waitFor('\n')).trim();
  expect(address).toMatch(/^127\.0\.0\.1:\d+$/);
  await first.waitFor('The schema registry is at', 'stderr');
  const [registry] = /http:[\w/.]+:\d+/.exec(first.text.stderr);
  expect((await weir.run(`kafka-topics --bootstrap-server ${address} --create --topic kept`)).status).toBe(0);

  const second = weir.start('broker --registry-port 1');
  expect(await second.waitFor('\n')).toBe(`${address}\n`);
  expect(second.text.stderr).toContain('Another Weir process hosts the broker');
  await second.waitFor(`so port 1 is not used.\nThe schema registry is at ${registry}.`, 'stderr');
  first.child.kill('SIGKILL');
  await second.waitFor('Took over the broker', 'stderr');
  expect((await weir.run('kafka-topics --list')).stdout).toBe('kept\n');
  expect(await (await fetch(`${registry}/subjects`)).json()).toEqual([]);
  second.interrupt();
  expect((await second.ended).status).toBe(0);
});
