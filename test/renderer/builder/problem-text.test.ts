import { expect, test } from 'vitest';
import { problemText, suggestionText } from '../../../src/renderer/features/builder/problems/problem-text.ts';
import { chain, checkLocalizable } from '../../support/pipelines.ts';

test.each([
  [[{ id: 'in', type: 'queue' }], 'The pipeline has no output', 'Click the node’s round port'],
  [[...chain({ type: 'queue' }), { id: 'out', type: 'print' }], 'print takes one input', 'Drag to it'],
  [chain({ type: 'queue' }, { type: 'count', onError: 'route' }, { type: 'print' }), 'Its errors', 'Click its square'],
])('case %#: the inspector gives a sentence, and a way out that needs no JSON', (nodes, message, suggestion) => {
  const [problem] = checkLocalizable({ nodes }).problems;
  expect(problemText(problem.message, true)).toContain(message);
  expect(problemText(problem.message, false)).toBe(problem.message.english);
  expect(suggestionText(problem.suggestion)).toContain(suggestion);
});
