// Lists what a built Weir offers to programs, as one fact a line. A release's facts must all hold in every later Weir.
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Flags that Weir accepts and leaves out of its help. Those in one string can be given together. */
const OLD_KAFKA_FLAGS = ['--zookeeper=a:1', '--broker-list=a:1'];
const UNLISTED_FLAGS = {
  nc: ['-L -v -n -u'],
  'kafka-topics': OLD_KAFKA_FLAGS,
  'kafka-consumer-groups': [...OLD_KAFKA_FLAGS, '--timeout=1 --new-consumer'],
  'kafka-console-consumer': [
    ...OLD_KAFKA_FLAGS,
    '--consumer.config=a --consumer-property=a=b --property=a=b --whitelist=a --formatter=a --new-consumer',
  ],
  'kafka-console-producer': [
    ...OLD_KAFKA_FLAGS,
    '--producer.config=a --producer-property=a=b --property=a=b --sync --batch-size=1 --timeout=1 ' +
      '--request-required-acks=1 --request-timeout-ms=1 --message-send-max-retries=1 --retry-backoff-ms=1 ' +
      '--metadata-expiry-ms=1 --max-memory-bytes=1 --max-partition-memory-bytes=1 --socket-buffer-size=1',
  ],
};

function flagsInHelp(command, help) {
  const entries = help.split(/\n(?= {2}-)/).slice(1);
  return entries.flatMap((entry) => {
    const [, spellings, value] = /^ {2}(-[^\s,]+(?:, -[^\s,]+)*)( [<[])?/.exec(entry);
    const choices = /\(choices: ((?:"[^"]+"(?:, )?)+)/.exec(entry.replace(/\s+/g, ' '))?.[1].match(/"[^"]+"/g) ?? [];
    const forms = [...(value === ' <' ? [] : ['']), ...(value ? [' VALUE'] : []), ...choices.map((each) => ` ${each}`)];
    return spellings.split(', ').flatMap((flag) => forms.map((form) => `${command} ${flag}${form}`));
  });
}

async function commands(weir) {
  const names = [...(await weir.output('--help')).matchAll(/^ {2}([a-z][\w-]*) {2}/gm)].map(([, name]) => name);
  const facts = [...names];
  for (const name of names) facts.push(...flagsInHelp(name, await weir.output(`help ${name}`)));
  for (const flag of ['--version', '-V', '-v']) if (/^\d+\.\d+/.test((await weir.run(flag)).stdout)) facts.push(flag);
  for (const [name, groups] of Object.entries(UNLISTED_FLAGS)) {
    for (const flags of groups) {
      // Weir names the first flag that it does not know, and then runs nothing.
      const needed = name === 'kafka-console-producer' ? ' --topic=a' : '';
      const { stderr } = await weir.run(`${name}${needed} ${flags} --no-such-flag`);
      if (stderr.includes('--no-such-flag')) facts.push(...flags.split(' ').map((flag) => `${name} ${flag}`));
    }
  }
  return facts;
}

/** The types and choices that a JSON Schema allows at `place`, and those of the fields below it. */
function allowedBy(schema, place, definitions) {
  if (typeof schema !== 'object') return [];
  if (schema.$ref) {
    const name = schema.$ref.split('/').pop();
    if (name === 'node') return [];
    return definitions[name].properties?.env
      ? [`${place} takes env`]
      : allowedBy(definitions[name], place, definitions);
  }
  const choices = schema.enum ?? ('const' in schema ? [schema.const] : []);
  const kinds = [schema.type ?? [], choices.map((choice) => JSON.stringify(choice))].flat();
  return [
    ...kinds.map((kind) => `${place} takes ${kind}`),
    ...('default' in schema ? [`${place} defaults to ${JSON.stringify(schema.default)}`] : []),
    ...(schema.anyOf ?? []).flatMap((option) => allowedBy(option, place, definitions)),
    ...(schema.items?.properties ? allowedBy(schema.items, `${place}[]`, definitions) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
      `${place}.${name}`,
      ...(schema.required?.includes(name) ? [] : [`${place}.${name} is optional`]),
      ...allowedBy(field, `${place}.${name}`, definitions),
    ]),
  ];
}

async function settings(weir) {
  const { definitions, ...pipeline } = await weir.json('schema');
  const { allOf: types, ...everyNode } = definitions.node;
  return [
    ...allowedBy(pipeline, 'pipeline', definitions),
    ...allowedBy(everyNode, 'node', definitions),
    ...types.flatMap(({ if: condition, then: { properties, required } }) => {
      const { id, type, inputs, onError, ...own } = properties;
      return allowedBy({ properties: own, required }, condition.properties.type.const, definitions);
    }),
  ];
}

/** Each field of a JSON value, with its type. A field that is null may come to have any type. */
function shapeOf(value, place) {
  if (value === null) return [];
  if (Array.isArray(value)) return [`${place} is an array`, ...value.flatMap((item) => shapeOf(item, `${place}[]`))];
  if (typeof value !== 'object') return [`${place} is a ${typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => [`${place}.${name}`, ...shapeOf(field, `${place}.${name}`)]);
}

async function answers(weir) {
  const facts = [];
  const record = async (command, options) => {
    facts.push(...shapeOf(await weir.json(`${command} --json`, options), `${command} $`));
  };
  await record('history');
  for (const flags of ['', ' --failed', ' --runs', ' --compare 1,2', ' --search bad', ' --retention'])
    await record(`history failing${flags}`);
  await record('checkpoints states');
  await record('replay states.weir.json');
  await record('replay edited.weir.json --history failing', { status: 1 });
  for (const view of ['batches', 'runs', 'nodes', 'records', 'samples', 'errors'])
    facts.push(...shapeOf(await weir.sql('failing', `SELECT * FROM ${view}`), `SELECT * FROM ${view} $`));
  const [header] = (await weir.output('history failing --csv')).split(/\r?\n/);
  return [...facts, ...header.split(',').map((name, index) => `history failing --csv column ${index + 1} is ${name}`)];
}

/** Serves `failing` from its start, and resolves once its second batch has failed. */
export async function serveFailing(weir) {
  rmSync(join(weir.home, 'pipelines'), { recursive: true });
  const { origin, token, waitFor } = await weir.startServer('serve failing.weir.json --run');
  await waitFor(/a fatal record/);
  return { origin, token, get: (path) => fetch(origin + path, { headers: { Authorization: `Bearer ${token}` } }) };
}

async function firstEvent(response) {
  let text = '';
  for await (const more of response.body.pipeThrough(new TextDecoderStream())) {
    text += more;
    const [, id, data] = /^id: (\d+)\ndata: (.*)\n/m.exec(text) ?? [];
    if (data) return { id: Number(id), data: JSON.parse(data) };
  }
  return null;
}

async function routes(weir) {
  const { origin, token, get } = await serveFailing(weir);
  const facts = [
    `no token gives ${(await fetch(`${origin}/api/pipelines`)).status}`,
    `?token= gives ${(await fetch(`${origin}/api/pipelines?token=${token}`)).status}`,
  ];
  const below = ['results', 'results/bars', 'results/rejected', 'results/unknown', 'subscribe', 'subscribe/table'];
  const states = ['?key=a', '?key=unknown', '?jsonKey=42', ''].map((query) => `state/totals${query}`);
  for (const path of ['', ...[...below, ...states].map((end) => `/failing/${end}`)]) {
    const route = `/api/pipelines${path}`;
    const response = await get(route);
    const [type] = response.headers.get('content-type').split(';');
    const body = type === 'text/event-stream' ? await firstEvent(response) : await response.json();
    facts.push(`${route} gives ${response.status} ${type}`, ...shapeOf(body, `${route} $`));
  }
  for (const line of (await (await get('/metrics')).text()).split('\n')) {
    const [, metric, kind] = /^# TYPE (\w+) (\w+)/.exec(line) ?? [];
    if (metric) facts.push(`/metrics ${metric} is a ${kind}`);
    const [, series, labels] = /^(\w+)\{(.*)\}/.exec(line) ?? [];
    for (const label of labels?.match(/\w+(?==")/g) ?? []) facts.push(`/metrics ${series} has the label ${label}`);
  }
  return facts;
}

async function library(weir) {
  copyFileSync(join(import.meta.dirname, 'list-library.mjs'), join(weir.project, 'list-library.mjs'));
  const { status, stdout, stderr } = await weir.node(['list-library.mjs']).ended;
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Each is given a Weir with a fresh copy of the release's fixtures. */
export const SURFACES = { commands, settings, answers, routes, library };
