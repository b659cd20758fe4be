import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type Problem, parseInput } from '../../shared/pipeline/pipeline.ts';
import { isPlainObject } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';
import type { GraphNode } from './check-graph.ts';

const FIELDS = ['name', 'given', 'expect'];

/** Checks the shape of a pipeline's `tests`, and that they name its nodes. */
export function checkTests(tests: unknown, nodes: GraphNode[]): Problem[] {
  if (tests === undefined) return [];
  if (!Array.isArray(tests))
    return [{ severity: 'error', message: messages.testsNotList, suggestion: messages.testShape }];
  const ids = nodes.map(({ id }) => id);
  const sources = nodes.filter(({ spec }) => !spec || spec.kind === 'source').map(({ id }) => id);

  return tests.flatMap((test: unknown, index) => {
    const problems: Problem[] = [];
    const name = isPlainObject(test) && typeof test.name === 'string' ? `"${test.name}"` : index + 1;
    const report = (message: Localizable, suggestion: Localizable = messages.testShape): void => {
      problems.push({ severity: 'error', message, suggestion });
    };
    if (
      !isPlainObject(test) ||
      typeof test.name !== 'string' ||
      !isPlainObject(test.given) ||
      !isPlainObject(test.expect)
    ) {
      report(messages.testIncomplete({ test: name }));
      return problems;
    }
    for (const field of Object.keys(test)) {
      if (!FIELDS.includes(field)) report(messages.testUnknownField({ test: name, field }), suggest(field, FIELDS));
    }
    for (const [id, batches] of Object.entries(test.given)) {
      if (!sources.includes(id)) report(messages.testFeedsNonSource({ test: name, node: id }), suggest(id, sources));
      if (!Array.isArray(batches) || !batches.every(Array.isArray)) {
        report(messages.testInvalidGiven({ test: name, node: id }));
      }
    }
    for (const [stream, batches] of Object.entries(test.expect)) {
      const id = parseInput(stream).node;
      if (!ids.includes(id)) report(messages.testUnknownNode({ test: name, node: id }), suggest(id, ids));
      if (!Array.isArray(batches) || !batches.every((batch) => batch === null || Array.isArray(batch))) {
        report(messages.testInvalidExpect({ test: name, stream }));
      }
    }
    if (Object.values(test.expect).every((batches) => Array.isArray(batches) && batches.length === 0)) {
      report(messages.testExpectsNothing({ test: name }));
    }
    return problems;
  });
}
