// Usage: node test/messages/uncatalogued.ts [PATH…] lists the English in those files that belongs in a catalogue.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseSync, Visitor } from 'vite';

/** These write only to a terminal or to a script, where Weir speaks English. */
const ENGLISH_FOLDERS = ['src/main/cli/', 'src/main/api/', 'src/main/shared/messages/catalogs/'];
/** A node's summary and its settings' help are translated by their names. The other two are for the reference page. */
const DOCUMENTING_PROPERTIES = ['summary', 'help', 'details', 'example'];
/** A comment that starts like this, and gives the reason, lets the statement or property after it hold English. */
const EXCUSE = /^[*\s]*Not a message: \S/;

/** The values of the type `Guarantee`, which the window words itself. */
const GUARANTEES = ['exactly once', 'at least once'];

const WORDS = /(?:^|[\s(])[A-Za-z][a-z']*[a-z],? (?:[a-z]{2,}\b|a |"?…)|…"? [a-z]{2,}\b|^[A-Z][a-z]+[.…]$/;
const SQL = /\b(?:SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|DROP|PRAGMA|WHERE|FROM|SET|VALUES|JOIN|AS|ORDER BY)\b/;

/** One line for each piece of English prose. `file` starts at the project's root. */
export function proseIn(file, text) {
  if (ENGLISH_FOLDERS.some((folder) => file.startsWith(folder))) return [];
  const { program, comments } = parseSync(file, text);
  const excused = new Set(
    comments
      .filter(({ value }) => EXCUSE.test(value))
      .map(({ end }) => end + /^(?:\s|\/\/.*)*/.exec(text.slice(end))[0].length),
  );
  const [allowed, found] = [[], []];
  const allowIfExcused = (node) => excused.has(node.start) && allowed.push(node);
  const excusable = [
    'ExportNamedDeclaration',
    'VariableDeclaration',
    'FunctionDeclaration',
    'ExpressionStatement',
    'ReturnStatement',
    'ThrowStatement',
    'IfStatement',
    'MethodDefinition',
    'PropertyDefinition',
  ];
  new Visitor({
    ...Object.fromEntries(excusable.map((kind) => [kind, allowIfExcused])),
    Property: (node) => (DOCUMENTING_PROPERTIES.includes(node.key.name) ? allowed.push(node) : allowIfExcused(node)),
    TSLiteralType: (node) => allowed.push(node),
    // The broker answers any Kafka client, whose protocol has one language.
    NewExpression: (node) =>
      file.startsWith('src/main/broker/') &&
      /^(Kafka|BadRequest|Registry)Error$/.test(node.callee.name) &&
      allowed.push(node),
    Literal: (node) => typeof node.value === 'string' && found.push([node, node.value]),
    TemplateLiteral: (node) => found.push([node, node.quasis.map(({ value }) => value.cooked).join('…')]),
  }).visit(program);
  return found
    .filter(([, words]) => WORDS.test(words) && !SQL.test(words) && !GUARANTEES.includes(words))
    .filter(([node]) => !allowed.some(({ start, end }) => start <= node.start && node.end <= end))
    .map(
      ([{ start }, words]) =>
        `${file}:${text.slice(0, start).split('\n').length}: ${JSON.stringify(words.slice(0, 60))}`,
    );
}

export function proseBelow(root, paths = ['src/main']) {
  return readdirSync(join(root, 'src/main'), { recursive: true })
    .map((path) => `src/main/${path.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.ts') && paths.some((path) => file.startsWith(path)))
    .flatMap((file) => proseIn(file, readFileSync(join(root, file), 'utf8')));
}

if (import.meta.main)
  console.log(proseBelow(process.cwd(), process.argv[2] ? process.argv.slice(2) : undefined).join('\n'));
