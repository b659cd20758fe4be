import { parseJson } from '../../src/main/formats/json/parse-json.ts';
import { repeated, spread } from './figures.ts';

const RECORDS = 100_000;
const PASSES = 7;

const order = (at) => ({
  id: at,
  time: 1_790_000_000_000 + at * 37,
  user: { name: `user-${at % 997}`, city: ['Paris', 'Lyon', '上海'][at % 3] },
  amount: (at % 10_000) / 100,
  tags: ['web', 'new'],
});

const KINDS = {
  'Small records': (at) => JSON.stringify({ page: `/item/${at % 500}`, status: 200 }),
  'Ordinary records': (at) => JSON.stringify(order(at)),
  'Records of 1 KB': (at) => JSON.stringify(Array.from({ length: 9 }, (_, more) => order(at + more))),
  'Ordinary records with a long integer': (at) =>
    `{"key":${1790000000000000000n + BigInt(at)},${JSON.stringify(order(at)).slice(1)}`,
};

function timeOf(parse, lines) {
  const start = performance.now();
  for (const line of lines) parse(line);
  return performance.now() - start;
}

/** The two take turns, and the best pass of each counts, so that a busy moment favours neither. */
function ratioOn(lines) {
  const passes = Array.from({ length: PASSES }, () => [timeOf(parseJson, lines), timeOf(JSON.parse, lines)]);
  return Math.min(...passes.map(([own]) => own)) / Math.min(...passes.map(([, plain]) => plain));
}

export default async function* measureJson({ rounds }) {
  for (const [kind, lineOf] of Object.entries(KINDS)) {
    // Lines come from bytes, as they do in a run.
    const lines = Array.from({ length: RECORDS }, (_, at) => Buffer.from(lineOf(at)).toString());
    const percents = await repeated(rounds, () => ratioOn(lines) * 100);
    yield { Input: kind, 'Time of parseJson over JSON.parse': spread(percents, '%') };
  }
}
