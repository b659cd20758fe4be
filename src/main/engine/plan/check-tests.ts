import type { Localizable } from '../../shared/messages/message.ts';
import { type Problem, parseInput } from '../../shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';
import type { GraphNode } from './check-graph.ts';

const SHAPE =
  'Write it like { "name": "counts", "given": { "lines": [["a b"]] }, "expect": { "words": [["a", "b"]] } }.';
const FIELDS = ['name', 'given', 'expect'];

/** Checks the shape of a pipeline's `tests`, and that they name its nodes. */
export function checkTests(tests: unknown, nodes: GraphNode[]): Problem[] {
  if (tests === undefined) return [];
  if (!Array.isArray(tests)) return [{ severity: 'error', message: '"tests" must be a list.', suggestion: SHAPE }];
  const ids = nodes.map(({ id }) => id);
  const sources = nodes.filter(({ spec }) => !spec || spec.kind === 'source').map(({ id }) => id);

  return tests.flatMap((test: unknown, index) => {
    const problems: Problem[] = [];
    const name = isPlainObject(test) && typeof test.name === 'string' ? `"${test.name}"` : index + 1;
    const report = (message: string, suggestion: Localizable): void => {
      problems.push({ severity: 'error', message: `test ${name} ${message}`, suggestion });
    };
    if (
      !isPlainObject(test) ||
      typeof test.name !== 'string' ||
      !isPlainObject(test.given) ||
      !isPlainObject(test.expect)
    ) {
      report('needs "name", "given" and "expect".', SHAPE);
      return problems;
    }
    for (const field of Object.keys(test)) {
      if (!FIELDS.includes(field)) report(`has an unknown field "${field}".`, suggest(field, FIELDS));
    }
    for (const [id, batches] of Object.entries(test.given)) {
      if (!sources.includes(id)) report(`gives records to "${id}", which is not a source.`, suggest(id, sources));
      if (!Array.isArray(batches) || !batches.every(Array.isArray)) {
        report(`must give "${id}" a list of batches, each a list of records.`, SHAPE);
      }
    }
    for (const [stream, batches] of Object.entries(test.expect)) {
      const id = parseInput(stream).node;
      if (!ids.includes(id)) report(`expects records from "${id}", which does not exist.`, suggest(id, ids));
      if (!Array.isArray(batches) || !batches.every((batch) => batch === null || Array.isArray(batch))) {
        report(`must expect from "${stream}" a list of batches, each a list of records or null.`, SHAPE);
      }
    }
    if (Object.values(test.expect).every((batches) => Array.isArray(batches) && batches.length === 0)) {
      report('expects nothing, so it could never fail.', SHAPE);
    }
    return problems;
  });
}
