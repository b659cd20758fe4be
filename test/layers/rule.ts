import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { parseSync, Visitor } from 'vite';

/** The folders of `src/main`, from the top. Imports point down, and the folders of one row never import each other. */
const LAYERS = [
  ['index.ts', 'command.ts'],
  ['app'],
  ['cli'],
  ['api'],
  ['services'],
  ['workers'],
  ['catalog'],
  ['modes'],
  ['engine', 'operators', 'connectors', 'broker', 'storage'],
  ['rdd'],
  ['formats'],
  ['contracts'],
  ['base'],
  ['shared'],
];
const PAGE_SIDE = ['preload', 'renderer'];
const MAY_USE_ELECTRON = ['index.ts', 'app', 'preload'];
const WITHOUT_NODE = ['shared', ...PAGE_SIDE];

function layerOf(path) {
  const [top, side, folder] = path.split('/');
  if (top !== 'src') return undefined;
  return side === 'main' ? folder : side;
}

const rankOf = (layer) => LAYERS.findIndex((row) => row.includes(layer));

function fault(file, specifier) {
  const from = layerOf(file);
  if (/^electron(?:\/|$)/.test(specifier)) {
    return MAY_USE_ELECTRON.includes(from) ? undefined : `only ${MAY_USE_ELECTRON.join(', ')} may import Electron`;
  }
  if (isBuiltin(specifier)) return WITHOUT_NODE.includes(from) ? `${from} may not import Node's modules` : undefined;
  if (!specifier.startsWith('.')) return undefined;
  const to = layerOf(posix.join(posix.dirname(file), specifier));
  if (to === from) return undefined;
  if (PAGE_SIDE.includes(from)) return to === 'shared' ? undefined : `${from} may import only shared`;
  return rankOf(to) > rankOf(from) ? undefined : `${from} may not import ${to ?? 'from outside src'}`;
}

/** Static, dynamic and type imports, and re-exports. */
function importsOf(file, text) {
  const found = [];
  const add = ({ source }) => typeof source?.value === 'string' && found.push(source);
  const kinds = [
    'ImportDeclaration',
    'ImportExpression',
    'ExportNamedDeclaration',
    'ExportAllDeclaration',
    'TSImportType',
  ];
  new Visitor(Object.fromEntries(kinds.map((kind) => [kind, add]))).visit(parseSync(file, text).program);
  return found;
}

/** One line for each import that points the wrong way. `file` starts at the project's root. */
export function faultsIn(file, text) {
  const layer = layerOf(file);
  if (rankOf(layer) === -1 && !PAGE_SIDE.includes(layer))
    return [`${file}: ${layer} is in no layer. Add it to LAYERS.`];
  return importsOf(file, text).flatMap(({ value, start }) => {
    const reason = fault(file, value);
    return reason ? [`${file}:${text.slice(0, start).split('\n').length}: imports ${value}, but ${reason}.`] : [];
  });
}

export function faultsBelow(root) {
  return readdirSync(join(root, 'src'), { recursive: true })
    .map((path) => `src/${path.replaceAll('\\', '/')}`)
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .flatMap((file) => faultsIn(file, readFileSync(join(root, file), 'utf8')));
}
