import { type AnyNode, type CallExpression, type ExpressionStatement, parse } from 'acorn';
import type { Idiom } from '../../contracts/shortcut.ts';

/** Times any count of records, such a number is still exact. */
const LARGEST_WEIGHT = 1000;

/** Methods of a string that never throw and have no effects when their arguments are literals. */
const TEXT_METHODS = ['toLowerCase', 'toUpperCase', 'trim', 'trimStart', 'trimEnd', 'slice', 'substring', 'charAt'];
const TEST_METHODS = ['includes', 'startsWith', 'endsWith', 'indexOf'];

function literalOf(node: AnyNode | null | undefined): string | number | undefined {
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'string' || typeof value === 'number' ? value : undefined;
}

/** `subject.method(literals)` */
function methodCall({
  callee,
  arguments: given,
}: CallExpression): { subject: AnyNode; method: string; values: unknown[] } | undefined {
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') return undefined;
  const values = given.map(literalOf);
  return values.includes(undefined) ? undefined : { subject: callee.object, method: callee.property.name, values };
}

/** What an expression gives when `parameter` is text. Undefined for anything that might throw or have an effect. */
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

function isCount(node: AnyNode, parameter: string): boolean {
  if (node.type !== 'ArrayExpression' || node.elements.length !== 2 || !node.elements[0]) return false;
  const weight = literalOf(node.elements[1]);
  return (
    kindOf(node.elements[0], parameter) !== undefined &&
    Number.isInteger(weight) &&
    (weight as number) <= LARGEST_WEIGHT
  );
}

/** The parameters and the one expression of `(a, b) => …`, or of a function that only returns one. */
function formOf(source: string): { names: string[]; result: AnyNode } | undefined {
  const { expression: fn } = parse(source, { ecmaVersion: 'latest' }).body[0] as ExpressionStatement;
  if ((fn.type !== 'ArrowFunctionExpression' && fn.type !== 'FunctionExpression') || fn.async || fn.generator)
    return undefined;
  const names = fn.params.flatMap((parameter) => (parameter.type === 'Identifier' ? parameter.name : []));
  const [only, ...more] = fn.body.type === 'BlockStatement' ? fn.body.body : [];
  const result = only?.type === 'ReturnStatement' && more.length === 0 ? only.argument : fn.body;
  return result && names.length === fn.params.length ? { names, result } : undefined;
}

/** Reads a prepared function's source, and claims only what holds for every input. */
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
