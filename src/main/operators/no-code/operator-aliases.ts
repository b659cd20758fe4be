/** The operators of `where` as other languages and keyboards spell them. */
// Not a message: what people type as a setting.
export const OPERATOR_ALIASES = {
  '==': '=',
  '===': '=',
  eq: '=',
  equals: '=',
  '<>': '!=',
  '!==': '!=',
  '≠': '!=',
  ne: '!=',
  lt: '<',
  '≤': '<=',
  le: '<=',
  lte: '<=',
  gt: '>',
  '≥': '>=',
  ge: '>=',
  gte: '>=',
  IN: 'in',
  'starts with': 'startsWith',
  'ends with': 'endsWith',
} as const;
