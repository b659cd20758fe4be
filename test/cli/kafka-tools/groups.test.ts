import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseDatetime, parseIsoDuration } from '../../../src/main/cli/kafka/support/reset-offsets.ts';
import { commandLine } from '../../support/commands.ts';

const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.trim().split(/ +/));

/** Topic t has five messages, of which group g has read two. */
async function groupsTool() {
  const weir = commandLine();
  await weir.run('kafka-console-producer --topic t', { input: [...'abcde'] });
  await weir.run('kafka-console-consumer --topic t --group g --from-beginning --max-messages 2');
  const groups = (flags) => weir.run(`kafka-consumer-groups ${flags}`);
  const committed = async () => Number(rowsOf((await groups('--describe --group g')).stdout)[0][3]);
  return { weir, groups, committed };
}

test('shows lag, and resets only with --execute', async () => {
  const { groups, committed } = await groupsTool();
  expect(rowsOf((await groups('--describe --all-groups')).stdout)).toEqual([
    ['g', 't', '0', '2', '5', '3', '-', '-', '-'],
  ]);
  const dry = await groups('--reset-offsets --group g --all-topics --to-latest');
  expect(rowsOf(dry.stdout)).toEqual([['g', 't', '0', '5']]);
  expect(dry.stderr).toContain('--execute');
  expect(await committed()).toBe(2);
  for (const [target, offset] of [
    ['--shift-by -1', 1],
    ['--to-current', 1],
    ['--to-offset 99', 5],
    ['--by-duration P1D', 0],
    ['--to-datetime 2999-01-01T00:00:00.000', 5],
    ['--shift-by -99', 0],
  ]) {
    await groups(`--reset-offsets --group g --topic t:0 ${target} --execute`);
    expect(await committed(), target).toBe(offset);
  }
});

test('takes back what it exported, as Windows saves it, and changes nothing for a bad file', async () => {
  const { weir, groups, committed } = await groupsTool();
  const both = '--reset-offsets --group g --group "a, b"';
  const { stdout } = await groups(`${both} --topic t --to-offset 4 --export --dry-run`);
  expect(stdout).toBe('"a, b",t,0,4\ng,t,0,4\n\n');
  const file = join(weir.home, 'plan.csv');
  for (const [line, words] of [
    ['g,t,zero,1', 'plan.csv: line 4'],
    ['g,t,7,1', 'only partition 0'],
  ]) {
    writeFileSync(file, `${stdout}${line}\n`);
    expect((await groups(`${both} --from-file plan.csv --execute`)).stderr).toContain(words);
    expect((await groups('--list')).stdout).toBe('g\n');
  }
  writeFileSync(file, `\ufeff${stdout.replaceAll('\n', '\r\n')}`, 'utf16le');
  await groups(`${both} --from-file plan.csv --execute`);
  expect(await committed()).toBe(4);
  for (const [offset, text] of ['"t","0","0"', 't;0;1\n;;', 'g\tt\t0\t2', ' t , 0 , 3 ,'].entries()) {
    writeFileSync(file, text);
    await groups('--reset-offsets --group g --from-file plan.csv --execute');
    expect(await committed(), text).toBe(offset);
  }
  expect((await groups('--list')).stdout).toBe('a, b\ng\n');
});

test('leaves a group that has members alone', async () => {
  const { weir, groups, committed } = await groupsTool();
  const consumer = weir.start('kafka-console-consumer --topic t --group g');
  await consumer.waitFor('e\n');
  expect(rowsOf((await groups('--list --state stable')).stdout)).toEqual([['g', 'Stable']]);
  expect(rowsOf((await groups('--describe --group g --members --verbose')).stdout)[0].slice(3, 7)).toEqual([
    'console-consumer',
    '1',
    '-',
    't:0',
  ]);
  for (const action of [
    '--reset-offsets --topic t --to-earliest --execute',
    '--delete',
    '--delete-offsets --topic t',
  ]) {
    expect((await groups(`--group g ${action}`)).status, action).toBe(1);
  }
  consumer.interrupt();
  await consumer.ended;
  expect(await committed()).toBe(5);
  expect((await groups('--delete --group g')).stdout).toBe(
    "Deletion of requested consumer groups ('g') was successful.\n",
  );
  expect(await groups('--describe --group g')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not exist'),
  });
});

test('reads times and durations as Kafka does', () => {
  expect(parseDatetime('2025-01-31T14:30:00.250')).toBe(Date.UTC(2025, 0, 31, 14, 30, 0, 250));
  for (const zone of ['+08', '+0800', '+08:00']) {
    expect(parseDatetime(`2025-01-31T14:30:00.000${zone}`)).toBe(Date.UTC(2025, 0, 31, 6, 30));
  }
  expect(['P1DT2H3M4.5S', 'PT30M'].map(parseIsoDuration)).toEqual([93_784_500, 1_800_000]);
});
