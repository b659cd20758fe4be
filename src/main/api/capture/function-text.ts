import { type Program, parse } from 'acorn';
import { analyze, type Scope } from 'eslint-scope';
import { InputError } from '../../shared/errors.ts';

export interface FunctionText {
  /** An expression. */
  source: string;
  /** The variables that it uses and does not declare, `this` among them. */
  free: string[];
}

const NAMESPACES = ['JSON', 'Math', 'Number', 'String', 'Array', 'Object', 'Date', 'Buffer', 'console'];

/** A built-in such as `Number` or `Math.max` has no text, but has the same name on the cores. */
function builtInName(fn: { name: string }): string | undefined {
  if (Object.getOwnPropertyDescriptor(globalThis, fn.name)?.value === fn) return fn.name;
  const holder = NAMESPACES.find((name) => Reflect.get(globalThis, name)[fn.name] === fn);
  return holder && `${holder}.${fn.name}`;
}

function parseExpression(source: string): Program | undefined {
  try {
    return parse(`(${source})`, { ecmaVersion: 'latest', sourceType: 'module', ranges: true });
  } catch {
    return undefined;
  }
}

/** Whether the scope is in a class or in a function that has a `this` of its own. */
function bindsThis(scope: Scope | null): boolean {
  if (!scope) return false;
  const binds = scope.type === 'function' ? scope.block.type !== 'ArrowFunctionExpression' : scope.type === 'class';
  return binds || bindsThis(scope.upper);
}

export function functionText(fn: { name: string }, owner: string): FunctionText {
  const text = Function.prototype.toString.call(fn);
  const builtIn = builtInName(fn);
  if (builtIn) return { source: builtIn, free: [] };
  // A method's text lacks the keyword.
  const source = parseExpression(text) ? text : text.replace(/^(async\s+)?/, '$1function ');
  const tree = parseExpression(source);
  if (!tree) {
    throw new InputError(
      `${owner}: the function has no source text to send to the cores. Write an arrow function in place of a bound or native one.`,
    );
  }
  return { source, free: freeIn(tree) };
}

/** The variables that a valid expression uses and does not declare. */
export function freeNames(source: string): string[] {
  return freeIn(parseExpression(source)!);
}

function freeIn(tree: Program): string[] {
  const { globalScope, scopes } = analyze(tree as never, { ecmaVersion: 2022, sourceType: 'module' });
  const free = globalScope!.through.map(({ identifier }) => identifier.name);
  const outerThis = scopes.some((scope) => scope.thisFound && !bindsThis(scope));
  return [...new Set(free), ...(outerThis ? ['this'] : [])];
}
