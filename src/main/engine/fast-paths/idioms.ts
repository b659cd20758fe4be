// Reads the source of a user's function to see whether it is a common idiom, such as `line => line.split(' ')`, that a
// shortcut may stand in for. A function that is not recognised is simply called for each record.
import { type AnyNode, type CallExpression, type ExpressionStatement, parse } from 'acorn';
import type { Idiom } from '../../contracts/shortcut.ts';

/**
 * The largest `n` in `word => [word, n]` that is recognised. A shortcut multiplies `n` by a count, where the plain path
 * adds it up, and the two agree only while the product is an exact integer.
 */
const LARGEST_WEIGHT = 1000;

/** Methods of a string that never throw and have no effects when their arguments are literals. */
const TEXT_METHODS = ['toLowerCase', 'toUpperCase', 'trim', 'trimStart', 'trimEnd', 'slice', 'substring', 'charAt'];
const TEST_METHODS = ['includes', 'startsWith', 'endsWith', 'indexOf'];

function literalOf(node: AnyNode | null | undefined): string | number | undefined {
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}

/** Takes apart a call of the form `subject.method(…)` whose arguments are all literal strings or numbers. */
function methodCall({
  callee,
  arguments: given,
}: CallExpression): { subject: AnyNode; method: string; values: unknown[] } | undefined {
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') return undefined;
  const values = given.map(literalOf);
  return values.includes(undefined) ? undefined : { subject: callee.object, method: callee.property.name, values };
}

/**
 * What an expression gives when `parameter` is a string: a string for certain, or just some primitive value. It returns
 * undefined for an expression that might throw or have an effect.
 */
function kindOf(node: AnyNode, parameter: string): 'text' | 'primitive' | undefined {
  const isText = (part: AnyNode): boolean => kindOf(part, parameter) === 'text';
  const ofParts = (...parts: AnyNode[]): 'primitive' | undefined =>
    parts.every((part) => kindOf(part, parameter)) ? 'primitive' : undefined;
  switch (node.type) {
    case 'Identifier':
      return node.name === parameter ? 'text' : undefined;
    case 'Literal':
      return literalOf(node) === undefined ? undefined : 'primitive';
    case 'MemberExpression': {
      const isLength = !node.computed && node.property.type === 'Identifier' && node.property.name === 'length';
      return isLength && isText(node.object) ? 'primitive' : undefined;
    }
    case 'CallExpression': {
      const call = methodCall(node);
      if (!call || !isText(call.subject)) return undefined;
      return TEXT_METHODS.includes(call.method) ? 'text' : TEST_METHODS.includes(call.method) ? 'primitive' : undefined;
    }
    case 'UnaryExpression':
      return node.operator === '!' || node.operator === '-' ? ofParts(node.argument) : undefined;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return node.operator === 'in' || node.operator === 'instanceof' ? undefined : ofParts(node.left, node.right);
    default:
      return undefined;
  }
}

/** Whether an expression is a pair of a primitive key and a small whole number, such as `[word, 1]`. */
function isCount(node: AnyNode, parameter: string): boolean {
  if (node.type !== 'ArrayExpression' || node.elements.length !== 2 || !node.elements[0]) return false;
  const weight = literalOf(node.elements[1]);
  return (
    kindOf(node.elements[0], parameter) !== undefined &&
    Number.isInteger(weight) &&
    (weight as number) <= LARGEST_WEIGHT
  );
}

/** The parameter names and the result of a function that does nothing but return one expression. */
function formOf(source: string): { names: string[]; result: AnyNode } | undefined {
  const { expression: fn } = parse(source, { ecmaVersion: 'latest' }).body[0] as ExpressionStatement;
  if ((fn.type !== 'ArrowFunctionExpression' && fn.type !== 'FunctionExpression') || fn.async || fn.generator)
    return undefined;
  const names = fn.params.flatMap((parameter) => (parameter.type === 'Identifier' ? parameter.name : []));
  const [only, ...more] = fn.body.type === 'BlockStatement' ? fn.body.body : [];
  const result = only?.type === 'ReturnStatement' && more.length === 0 ? only.argument : fn.body;
  return result && names.length === fn.params.length ? { names, result } : undefined;
}

/** Says which idioms a function is, given its source as JavaScript in parentheses. What it says holds for every input. */
export function recognise(source: unknown): Idiom {
  const form = typeof source === 'string' ? formOf(source) : undefined;
  if (!form) return {};
  const { names, result } = form;
  if (names.length === 2 && result.type === 'BinaryExpression' && result.operator === '+') {
    const terms = [result.left, result.right].map((term) => term.type === 'Identifier' && term.name);
    return { sums: names.every((name) => terms.includes(name)) };
  }
  if (names.length !== 1) return {};
  const parameter = names[0]!;
  const call = result.type === 'CallExpression' ? methodCall(result) : undefined;
  const isDirect = call?.subject.type === 'Identifier' && call.subject.name === parameter && call.values.length === 1;
  const argument = isDirect ? call.values[0] : undefined;
  return {
    splitsAtSpaces: call?.method === 'split' && argument === ' ',
    needle: call?.method === 'includes' && typeof argument === 'string' ? argument : undefined,
    returns: isCount(result, parameter) ? 'counts' : kindOf(result, parameter),
  };
}
