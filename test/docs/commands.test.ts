import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { open, serve } from '../../src/main/app/commands.ts';
import { packageRoot } from '../../src/main/base/installation.ts';
import { commands } from '../../src/main/cli/commands.ts';
import { declared } from '../../src/main/cli/program.ts';
import { fakeUi } from '../connectors/spark-history/fake-ui.ts';
import { logOf } from '../connectors/spark-history/fixtures.ts';
import { commandLine, runWeir, spawnWeir } from '../support/commands.ts';
import { closedPort } from '../support/sockets.ts';
import { blocksOf, commandsOf, pages, read } from './pages.ts';

/** Runs a line as a shell would, and demands success. One that never ends gets Ctrl-C once it has said `until`. */
async function follow(weir, line, until?) {
  const [, command, arrow, name] = /^(.*?)(?: ([<>]) (\S+))?$/.exec(line);
  const running = weir.start(command);
  if (arrow === '<') running.type(...readFileSync(join(weir.home, name), 'utf8').split('\n'));
  running.endInput();
  if (until) await running.waitFor(...until).then(running.interrupt);
  const { status, stdout, stderr } = await running.ended;
  expect(status, `${line}\n${stderr}`).toBe(0);
  if (arrow === '>') writeFileSync(join(weir.home, name), stdout);
  return stdout;
}

async function followAll(weir, lines, untilOf = (_line) => undefined) {
  const said = [];
  for (const line of lines) said.push(await follow(weir, line, untilOf(line)));
  return said;
}

/** What each page takes for granted, and what it promises. */
const SESSIONS = {
  async 'docs/tour.md'(weir, lines, text) {
    expect((await followAll(weir, lines)).at(-1).trim()).toBe(/The last says `(.+?)`/.exec(text)[1]);
    const mine = join(weir.home, 'mine.weir.json');
    writeFileSync(mine, readFileSync(mine, 'utf8').replace('[word, 1]', '[word, 2]'));
    expect(await weir.run('replay mine.weir.json')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/hello.*2.*4/),
    });
  },
  async 'docs/broker.md'(weir, lines) {
    await followAll(weir, lines, () => [/127\.0\.0\.1:\d+/]);
  },
  async 'docs/builder.md'(weir, lines) {
    await followAll(weir, lines);
    const { $schema } = JSON.parse(blocksOf('docs/builder.md', 'json')[0]);
    expect(JSON.parse(readFileSync(join(weir.home, $schema), 'utf8'))).toHaveProperty('properties.nodes');
  },
  async 'docs/kafka-tools.md'(weir, lines) {
    writeFileSync(join(weir.home, 'orders.txt'), 'ann:tea');
    const said = await followAll(weir, lines, (line) => line.includes('console-consumer') && ['ann\ttea']);
    expect(said.at(-1).match(/billing +orders +\d +0/g)).toHaveLength(3);
  },
  async 'docs/history-and-replay.md'(weir, lines) {
    const nodes = [
      { id: 'in', type: 'queue', batches: Array(4).fill([{ user: 'user42', page: '/cart' }]) },
      { id: 'out', type: 'print', inputs: ['in'] },
    ];
    writeFileSync(join(weir.home, 'a.json'), JSON.stringify({ name: 'clicks', batchInterval: '10ms', nodes }));
    await followAll(weir, Array(4).fill('run a.json --batches 1'));
    const away = lines.findIndex((line) => line.startsWith('weir import'));
    expect((await followAll(weir, lines.slice(0, away))).join('')).toMatch(/user42.*\/cart,4/s);
    const colleague = commandLine({ cwd: weir.home });
    expect((await followAll(colleague, lines.slice(away))).at(-1)).toContain('4 batches replayed, no difference');
  },
  async 'docs/spark-import.md'(weir, lines) {
    const ui = await fakeUi();
    onTestFinished(ui.close);
    const log = `events/${basename(logOf('rolling'))}`;
    cpSync(logOf('rolling'), join(weir.home, log), { recursive: true });
    const here = lines.map((line) =>
      line
        .replace(/\/tmp\/spark-events\/\S+/, log)
        .replace('/tmp/spark-events', 'events')
        .replace('http://localhost:4040', ui.address),
    );
    const said = await followAll(weir, here, (line) => line.includes('http:') && ['Recording', 'stderr']);
    expect(said.at(-1)).toMatch(/spark: counts.*spark: word count/s);
  },
  /** These need Spark, so here they go as far as looking for it. The interop tests take them the rest of the way. */
  async 'docs/cluster.md'(weir, lines) {
    const counts = JSON.parse(blocksOf('docs/pipelines.md', 'json')[0]);
    // A cluster cannot read a socket on loopback.
    counts.nodes[0].host = 'feed.example';
    writeFileSync(join(weir.home, 'counts.weir.json'), JSON.stringify(counts));
    for (const line of lines) {
      const words = line
        .replace('HOST:7077', `127.0.0.1:${await closedPort()}`)
        .split(/ +/)
        .slice(1);
      const { stderr } = await runWeir(words, { home: weir.home, env: { SPARK_HOME: weir.home } });
      expect(stderr, line).toContain('which has no bin/spark-submit');
    }
  },
  async 'docs/monitoring.md'(weir, [line], text) {
    const WEIR_TOKEN = 'f'.repeat(48);
    const words = line.replace('4050 &', '0').split(' ').slice(1);
    const server = spawnWeir(words, { home: weir.home, cwd: packageRoot(), env: { WEIR_TOKEN } });
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.waitFor(/:\d+\//));
    const [, path] = /^curl .*:4050(\S+)$/m.exec(text);
    const ask = async () => (await fetch(origin + path, { headers: { Authorization: `Bearer ${WEIR_TOKEN}` } })).json();
    await expect.poll(ask, { timeout: 45_000 }).toMatchObject({ node: 'pages', chart: 'bars' });
  },
};

it.each(pages.filter((page) => commandsOf(page).length > 0))('has commands in %s that work in order', async (page) => {
  expect(SESSIONS, 'A page with commands needs its session here.').toHaveProperty([page]);
  await SESSIONS[page](commandLine(), commandsOf(page), read(page));
});

it('mentions only commands and flags that exist', async () => {
  const specs = [open, serve, ...(await Promise.all(Object.values(commands).map((load) => load())))];
  const flags = new Map(specs.map((spec) => [spec.name, declared(spec).options.map(({ long }) => long)]));
  const mentions = pages.flatMap((page) => [...read(page).matchAll(/`weir ([a-z][\w-]*)([^`]*)`/g)]);
  const unknown = mentions.filter(
    ([, name, rest]) =>
      name !== 'help' &&
      (!flags.has(name) || rest.match(/--[\w.-]+/g)?.some((flag) => ![...flags.get(name), '--help'].includes(flag))),
  );
  expect(mentions.length).toBeGreaterThan(30);
  expect(unknown.map(([text]) => text)).toEqual([]);
});
