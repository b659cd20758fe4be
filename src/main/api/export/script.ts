import { basename, dirname, isAbsolute, relative } from 'node:path';
import { type Expression, parse, parseExpressionAt } from 'acorn';
import { analyze } from 'eslint-scope';
import { catalog } from '../../catalog/index.ts';
import type { Plan, PlanNode } from '../../contracts/plan.ts';
import type { SourceSpec } from '../../contracts/source.ts';
import { pipelineSettings } from '../../engine/plan/pipeline-settings.ts';
import { InputError } from '../../shared/errors.ts';
import { type NodeDocument, parseInput } from '../../shared/pipeline/pipeline.ts';
import { formatDuration } from '../../shared/text/duration.ts';
import { freeNames } from '../capture/function-text.ts';
import { isShipped } from '../capture/shipper.ts';
import { methodCall, sourceCall, throughCall } from './calls.ts';
import { Code, indent, literal, variableFor } from './literals.ts';

const OWN_NAMES = ['ssc', 'tests', 'StreamingContext', 'Receiver', 'LongInteger', 'process', 'resolve', 'require'];

const CARRIED = ['name', 'description', 'batchInterval', 'master', 'setup'];

function comment(text: string): string {
  return text.replace(/^/gm, '// ');
}

function declaredBy(setup: string): string[] {
  const tree = parse(setup, { ecmaVersion: 'latest', sourceType: 'module', ranges: true });
  const { globalScope } = analyze(tree as never, { ecmaVersion: 2022, sourceType: 'module' });
  return globalScope!.childScopes[0]!.variables.map(({ name }) => name);
}

/** Whether writing the expression in the script does nothing but make a function. */
function isInert(source: string): boolean {
  const node = parseExpressionAt(source, 0, { ecmaVersion: 'latest' }) as Expression;
  if (node.type !== 'ClassExpression') return node.type.endsWith('FunctionExpression');
  const extendsReceiver = node.superClass?.type === 'Identifier' && node.superClass.name === 'Receiver';
  return extendsReceiver && !/\bstatic\b/.test(source);
}

/** Writes one pipeline as calls of the library, node by node. */
class ScriptWriter {
  private readonly plan: Plan;
  private readonly declared: string[];
  /** The outer names that the functions written so far use. */
  private readonly used = new Set<string>();
  private readonly variables = new Map<string, string>();
  private readonly statements: string[];

  constructor(plan: Plan) {
    this.plan = plan;
    this.declared = declaredBy(plan.setup);
    const nodes = plan.nodes.map((node) => {
      const written = plan.document.nodes.find(({ id }) => id === node.id)!;
      return { written, ...this.settingsOf(node, written) };
    });
    for (const name of freeNames(`() => {${plan.setup}\n}`)) this.used.add(name);
    const taken = new Set([...OWN_NAMES, ...this.used]);
    this.statements = nodes.map(({ written, settings, asText }) => this.statementOf(written, settings, asText, taken));
  }

  write(target: string): string {
    const { description, tests = [] } = this.plan.document;
    const folder = this.folderFrom(target);
    const run = 'await ssc.start();\nawait ssc.awaitTermination();';
    const testOrRun = `if (process.argv.includes('--test')) {
  process.exitCode = (await ssc.test(tests)) ? 0 : 1;
} else {
  ${indent(run)}
}`;
    const hasLongInteger = this.used.has('LongInteger') || literal(this.plan.document).includes('LongInteger.of(');
    const imported = [
      hasLongInteger && !this.declared.includes('LongInteger') && 'LongInteger',
      this.used.has('Receiver') && 'Receiver',
      'StreamingContext',
    ];
    const opening = [
      typeof description === 'string' && description !== '' && comment(description),
      comment(`Run it with: node ${basename(target)}${tests.length > 0 ? ' [--test]' : ''}`),
      folder?.startsWith('resolve(') && "import { resolve } from 'node:path';",
      `import { ${imported.filter(Boolean).join(', ')} } from 'weir';`,
    ];
    const paragraphs = [
      opening.filter(Boolean).join('\n'),
      folder && `// Relative paths start in the pipeline's folder.\nprocess.chdir(${folder});`,
      this.context(),
      this.setup(),
      this.statements.join('\n'),
      ...(tests.length > 0 ? [`const tests = ${literal(tests)};`, testOrRun] : [run]),
    ];
    return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
  }

  private context(): string {
    const { name, document, nodes, cores, interval } = this.plan;
    const { master = 'local[*]' } = document;
    const head = [
      typeof master === 'string' ? master : `local[${cores}]`,
      `${name.slice(0, 113).trim()}-script`,
      formatDuration(interval),
    ];
    const left = Object.keys(pipelineSettings).filter((setting) => setting in document && !CARRIED.includes(setting));
    // A script whose sources all hold their own records would have nothing to read on a second run, so it starts over.
    const resumes = nodes.some(
      ({ type, inputs }) => inputs.length === 0 && !(catalog.get(type) as SourceSpec).selfContained,
    );
    return [
      ...(left.length > 0
        ? [comment(`The pipeline file also set ${left.join(', ')}. A script has the defaults.`)]
        : []),
      `const ssc = new StreamingContext(${head.map(literal).join(', ')});`,
      ...(resumes ? ['ssc.checkpoint();'] : []),
    ].join('\n');
  }

  private setup(): string {
    const code = this.plan.setup.trim();
    if (code === '') return '';
    const names = this.declared.filter((name) => this.used.has(name));
    const shared = names.length > 0 ? `{ ${names.join(', ')} }` : '{}';
    return `${names.length > 0 ? `const ${shared} = ` : ''}ssc.setup(() => {\n  ${indent(code)}\n  return ${shared};\n});`;
  }

  /** The pipeline's folder as the script finds it, if anything in the pipeline is found from there. */
  private folderFrom(target: string): string | undefined {
    const { nodes, baseDir } = this.plan;
    const hasPath = nodes.some(({ type, settings }) =>
      Object.entries(catalog.get(type)!.settings).some(
        ([name, { info }]) => info.kind === 'path' && settings[name] !== undefined,
      ),
    );
    if (!hasPath && !this.used.has('require')) return undefined;
    const way = relative(dirname(target), baseDir);
    if (isAbsolute(way)) return literal(way);
    return way === '' ? 'import.meta.dirname' : `resolve(import.meta.dirname, ${literal(way.replaceAll('\\', '/'))})`;
  }

  /** Code that could not be sent from a script to the cores stays text, as in the file. */
  private settingsOf(node: PlanNode, written: NodeDocument): { settings: Record<string, unknown>; asText: boolean } {
    const { id, type, inputs: _inputs, ...settings } = written;
    if (catalog.get(type)!.scriptOnly || (type === 'foreachRDD' && 'script' in settings)) {
      throw new InputError(`node "${id}" runs inside the script that defined it, so that script is its export.`);
    }
    // A script drops streams that lead to no output, so the reader of an error stream may not be there to route it.
    if (node.onError === 'route') settings.onError = 'route';
    let asText = false;
    for (const [name, { info }] of Object.entries(catalog.get(type)!.settings)) {
      const [source, prepared] = [settings[name], node.settings[name]];
      if (info.kind !== 'code' || source === undefined) continue;
      const free = typeof prepared === 'string' ? freeNames(prepared) : [];
      const known = free.every((each) => this.declared.includes(each) || isShipped(each));
      if (typeof source !== 'string' || typeof prepared !== 'string' || !known || !isInert(prepared)) {
        asText = true;
        continue;
      }
      for (const each of free) this.used.add(each);
      // Node strips types, but does not compile an enum. A comment at the end would swallow the bracket after it.
      const text = /\benum\b/.test(source)
        ? prepared
        : source
            .replace(/\r\n?/g, '\n')
            .replace(/[\s;]+$/, '')
            .trim();
      settings[name] = new Code(/\/\/[^\n]*$/.test(text) ? `(${text}\n)` : text);
    }
    return { settings, asText };
  }

  private statementOf(node: NodeDocument, all: Record<string, unknown>, asText: boolean, taken: Set<string>): string {
    const { id, type } = node;
    const { onError, ...settings } = all;
    const [first, ...others] = (node.inputs ?? []).map((input) => {
      const { node: from, errors } = parseInput(input);
      return `${this.variables.get(from)}${errors ? '.errors()' : ''}`;
    });
    const { nodes, tests = [] } = this.plan.document;
    const isRead = nodes.some(({ inputs = [] }) => inputs.some((input) => parseInput(input).node === id));
    const isTested = tests.some(({ expect }) => Object.keys(expect).some((stream) => parseInput(stream).node === id));
    const isOutput = catalog.get(type)!.kind === 'sink';
    const own = asText ? undefined : methodCall(type, settings, others);
    // An output's own method returns no stream to call `setName` on, so it is used only if its default id is no other
    // node's.
    const mayClash = nodes.some((other) => other !== node && other.id.startsWith(type));
    if (isOutput && own && !isRead && !isTested && !mayClash && onError === undefined) return `${first}.${own};`;

    const added = first
      ? `${first}.${(!isOutput && own) || throughCall(type, settings, others)}`
      : `ssc.${sourceCall(node, settings)}`;
    const chain = [added, id !== type && `.setName(${literal(id)})`, onError && `.onError(${literal(onError)})`]
      .filter(Boolean)
      .join('');
    if (!isRead) return `${chain};`;
    this.variables.set(id, variableFor(id, taken));
    return `const ${this.variables.get(id)} = ${chain};`;
  }
}

/** A pipeline as a script for the library, to be saved as `target`. It has its own name, and so its own checkpoint. */
export function scriptOf(plan: Plan, target: string): string {
  return new ScriptWriter(plan).write(target);
}
