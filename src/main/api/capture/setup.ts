import { type Expression, parseExpressionAt } from 'acorn';
import { InputError } from '../../shared/errors.ts';

/** A placeholder in the script for a name that `setup` declares on the cores. */
export class SetupName {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/** The statements of a setup function, which become the pipeline's `setup`, and the names that it returns. */
export function readSetup(source: string): { body: string; names: string[] } {
  const fn = parseExpressionAt(source, 0, { ecmaVersion: 'latest' }) as Expression;
  const block = (fn.type === 'ArrowFunctionExpression' || fn.type === 'FunctionExpression') && fn.body;
  const last = block && block.type === 'BlockStatement' ? block.body.at(-1) : undefined;
  const returned = last?.type === 'ReturnStatement' && last.argument?.type === 'ObjectExpression' && last.argument;
  const names = (returned ? returned.properties : []).flatMap((property) =>
    property.type === 'Property' && property.shorthand && property.key.type === 'Identifier' ? property.key.name : [],
  );
  if (!block || !last || !returned || names.length < returned.properties.length) {
    throw new InputError('setup: its function must end by returning its names, as in return { helper, limit }.');
  }
  return { body: source.slice(block.start + 1, last.start).trim(), names };
}
