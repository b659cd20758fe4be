import { createRequire } from 'node:module';
import {
  type Expression,
  type Function as FunctionNode,
  type ImportDeclaration,
  type Node,
  type Program,
  parse,
} from 'acorn';
import { messageOf, reasonOf, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { SettingError, type SettingInfo } from '../../shared/pipeline/settings.ts';
import { sentences, withoutFullStop } from '../../shared/text/sentences.ts';

// Code is parsed here and never run. Every rewrite keeps the lines where they were, so that errors can name them.

/** A cache by source text. A draft is checked at every keystroke, which changes at most one of its functions. */
const parsed = new Map<string, { code: string; tree: Program }>();
const MAX_PARSED = 1000;
const LONGEST_CACHED = 2000;

function withTree(code: string): { code: string; tree: Program } {
  return { code, tree: parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true }) };
}

/** Tries plain JavaScript first, since loading the TypeScript stripper takes a quarter of a command's start-up time. */
function withoutTypes(source: string): { code: string; tree: Program } {
  try {
    // `f<T>(x)` is JavaScript too, and means something else there.
    if (!source.includes('<')) return withTree(source);
  } catch {
    // The source has types, or a syntax error that the parse below reports.
  }
  const { transform }: typeof import('sucrase') = createRequire(import.meta.url)('sucrase');
  return withTree(
    transform(source, { transforms: ['typescript'], disableESTransforms: true, keepUnusedImports: true }).code,
  );
}

function toJavaScript(source: string): { code: string; tree: Program } {
  const known = parsed.get(source);
  if (known) return known;
  try {
    const result = withoutTypes(source);
    if (parsed.size === MAX_PARSED) parsed.clear();
    if (source.length <= LONGEST_CACHED) parsed.set(source, result);
    return result;
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line ?? 1;
    throw Object.assign(new SyntaxError(messageOf(error).replace(/\s*\(\d+:\d+\)$/, '')), { line });
  }
}

function syntaxError(error: unknown, source: string, suggestion: Localizable): SettingError {
  const line = Math.min((error as { line: number }).line, source.split('\n').length);
  return new SettingError(messages.syntaxError({ line, reason: withoutFullStop(reasonOf(error)) }), suggestion);
}

/** The variable that an expression such as `helpers.make(3)` starts from. */
function rootName(expression: Expression): string | undefined {
  if (expression.type === 'Identifier') return expression.name;
  if (expression.type === 'MemberExpression') return rootName(expression.object as Expression);
  if (expression.type !== 'CallExpression') return undefined;
  // An immediately invoked function may return a function, so it counts as a known name.
  return expression.callee.type.endsWith('FunctionExpression')
    ? 'globalThis'
    : rootName(expression.callee as Expression);
}

/** `word => (word, 1)` is a pair in Scala and Python. In JavaScript it is just 1, and no error would say so. */
function refuseTuple({ body }: FunctionNode, code: string): void {
  const last = body.type === 'BlockStatement' ? body.body.at(-1) : undefined;
  const result = last?.type === 'ReturnStatement' ? last.argument : body;
  if (result?.type !== 'SequenceExpression') return;
  // A call before the comma may be there for its effect, as in `(console.log(x), x)`.
  const [first, ...others] = result.expressions;
  const isKey = ['Identifier', 'MemberExpression', 'ArrayExpression', 'TemplateLiteral'].includes(first!.type);
  if (!isKey && !(others.length === 1 && others[0]!.type === 'Literal' && others[0]!.value === 1)) return;
  const items = code.slice(result.start, result.end);
  throw new SettingError(messages.returnsTuple({ items }), messages.writeArray({ items }));
}

/** A function's source as a JavaScript expression. Throws a `SettingError`. */
export function prepareFunction(source: string, info: SettingInfo, setup: string): string {
  const body = source.replace(/\r\n?/g, '\n').replace(/[\s;]+$/, '');
  const like = info.example ? messages.writeFunctionLike({ example: String(info.example) }) : messages.writeFunction;
  let prepared: ReturnType<typeof toJavaScript>;
  try {
    prepared = toJavaScript(`(${body}\n)`);
  } catch (error) {
    throw syntaxError(error, body, /^\s*lambda\b/.test(body) ? sentences(messages.looksLikePython, like) : like);
  }
  const [statement, ...more] = prepared.tree.body;
  if (statement?.type !== 'ExpressionStatement' || more.length > 0) throw new SettingError(messages.notFunction, like);

  const { expression } = statement;
  if (expression.type === 'ArrowFunctionExpression' || expression.type === 'FunctionExpression') {
    refuseTuple(expression, prepared.code);
    if (expression.async && !info.async) {
      throw new SettingError(messages.asyncFunction, messages.removeAsync);
    }
  } else if (expression.type !== 'ClassExpression') {
    const name = rootName(expression);
    const known = name !== undefined && (name in globalThis || setup.split(/[^\p{ID_Continue}$]+/u).includes(name));
    if (!known) throw new SettingError(messages.notFunction, like);
  }
  return prepared.code;
}

// Not a message: generated code.
function importAsRequire({ specifiers, source }: ImportDeclaration): string {
  const module = `require(${source.raw})`;
  const bindings = specifiers.map((specifier) => {
    if (specifier.type === 'ImportNamespaceSpecifier') return `const ${specifier.local.name} = ${module};`;
    if (specifier.type === 'ImportDefaultSpecifier') {
      return `const ${specifier.local.name} = ${module}.default ?? ${module};`;
    }
    const { imported } = specifier;
    const name = imported.type === 'Identifier' ? imported.name : imported.value;
    return `const ${specifier.local.name} = ${module}[${JSON.stringify(name)}];`;
  });
  return bindings.join(' ') || `${module};`;
}

/** A pipeline's `setup` as the body of a function that is given `require`. Throws a `SettingError`. */
export function prepareSetup(source: string): string {
  try {
    const { code, tree } = toJavaScript(source.replace(/\r\n?/g, '\n'));
    let script = code;
    const replace = (start: number, end: number, text: string): void => {
      script = script.slice(0, start) + text + script.slice(start, end).replace(/[^\n]/g, '') + script.slice(end);
    };
    for (const statement of tree.body.toReversed()) {
      if (statement.type === 'ImportDeclaration') replace(statement.start, statement.end, importAsRequire(statement));
      else if (statement.type.startsWith('Export')) {
        replace(statement.start, (statement as { declaration?: Node }).declaration?.start ?? statement.end, '');
      }
    }
    parseAsScript(script);
    return script;
  } catch (error) {
    throw syntaxError(error, source, messages.fixSetup);
  }
}

function parseAsScript(script: string): void {
  try {
    parse(script, { ecmaVersion: 'latest', sourceType: 'script' });
  } catch (error) {
    const { loc } = error as { loc: { line: number } };
    throw Object.assign(new WeirError(messages.moduleOnly), { line: loc.line });
  }
}
