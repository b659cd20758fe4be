import type { Catalog } from '../../contracts/plan.ts';
import { messages } from '../../shared/messages/catalogs/plan.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import {
  ERROR_POLICIES,
  type ErrorPolicy,
  errorStreamOf,
  MAX_NODES,
  NODE_FIELDS,
  NODE_ID,
  type NodeDocument,
  type Problem,
} from '../../shared/pipeline/pipeline.ts';
import { isPlainObject, quote } from '../../shared/pipeline/settings.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { suggestName } from './aliases.ts';
import type { GraphNode } from './check-graph.ts';
import { readSettings, type SettingsContext } from './read-settings.ts';

export interface CheckedNode extends GraphNode {
  /** The node as written, with a usable id, type and inputs. */
  document: NodeDocument;
  /** Absent while any setting is wrong. */
  settings?: Record<string, unknown>;
  onError: ErrorPolicy;
}

/** Gives the nodes that have an id of their own, which is all that later checks and the canvas need. */
function identify(written: unknown, problems: Problem[]): NodeDocument[] {
  const report = (node: string | undefined, message: Localizable, suggestion: Localizable): void => {
    problems.push({ severity: 'error', node, message, suggestion });
  };
  if (!Array.isArray(written) || written.length === 0) {
    report(undefined, messages.noNodes, messages.nodeShape);
    return [];
  }
  if (written.length > MAX_NODES) {
    report(undefined, messages.tooManyNodes({ count: written.length, max: MAX_NODES }), messages.splitPipeline);
    return [];
  }
  const nodes = new Map<string, NodeDocument>();
  written.forEach((node: unknown, index) => {
    if (!isPlainObject(node) || typeof node.id !== 'string') {
      report(undefined, messages.idMissing({ number: index + 1 }), messages.nodeShape);
      return;
    }
    const { id, type, inputs = [] } = node;
    if (nodes.has(id)) {
      report(id, messages.duplicateId, messages.renameOne);
      return;
    }
    if (!NODE_ID.test(id)) report(id, messages.invalidId, messages.rename);
    const names = [inputs].flat().filter((input) => typeof input === 'string');
    if (!Array.isArray(inputs) || names.length < inputs.length) {
      const like = JSON.stringify(names.length > 0 ? names : ['ID']);
      report(id, messages.invalidInputs({ given: quote(inputs) }), messages.writeInputs({ inputs: like }));
    }
    nodes.set(id, {
      ...node,
      id,
      type: typeof type === 'string' ? type : '',
      ...('inputs' in node && { inputs: names }),
    });
  });
  return [...nodes.values()];
}

/** A node whose error stream is read routes to it, unless the file says otherwise. */
function errorPolicy(
  { document, spec }: Omit<CheckedNode, 'onError'>,
  read: boolean,
  problems: Problem[],
): ErrorPolicy {
  const { id: node, onError } = document;
  const diverts = spec?.kind === 'wide' && spec.diverts;
  const report = (severity: Problem['severity'], message: Localizable, suggestion: Localizable): void => {
    problems.push({ severity, node, setting: 'onError', message, suggestion });
  };
  const stream = errorStreamOf(node);
  if (spec?.kind === 'sink' && spec.failsWhole && (read || onError === 'skip' || onError === 'route')) {
    report('warning', messages.errorPolicyIgnored, messages.catchInFunction);
  }
  if (onError === undefined) return read && !diverts ? 'route' : (spec?.defaultOnError ?? 'fail');
  if (!ERROR_POLICIES.includes(onError)) {
    report('error', messages.unknownErrorPolicy({ given: quote(onError) }), suggest(String(onError), ERROR_POLICIES));
  } else if (read && onError !== 'route' && !diverts) {
    report('error', messages.errorsNotRouted({ stream, policy: onError }), messages.routeErrors);
  } else if (!read && onError === 'route') {
    report('warning', messages.errorsUnread, messages.readErrors({ stream }));
  }
  return onError;
}

/** Checks each node on its own: its fields, its type and its settings. */
export function checkNodes(
  written: unknown,
  catalog: Catalog,
  context: SettingsContext,
  problems: Problem[],
): CheckedNode[] {
  const documents = identify(written, problems);
  const read = new Set(documents.flatMap(({ inputs }) => inputs ?? []));

  return documents.map((document) => {
    const { id, type, inputs = [] } = document;
    const spec = catalog.get(type);
    let settings: CheckedNode['settings'];
    if (spec) {
      const result = readSettings(spec.settings, document, { name: type, otherFields: NODE_FIELDS }, context);
      const crossProblems = result.complete ? (spec.check?.(result.values) ?? []) : [];
      for (const problem of [...result.problems, ...crossProblems])
        problems.push({ severity: 'error', ...problem, node: id });
      if (result.complete && crossProblems.every(({ severity }) => severity === 'warning')) settings = result.values;
    } else {
      problems.push({
        severity: 'error',
        node: id,
        message: type === '' ? messages.typeMissing : messages.unknownType({ type }),
        suggestion: suggestName(type, [...catalog.keys()]),
      });
    }
    const node = { id, spec, inputs, document, settings };
    return { ...node, onError: errorPolicy(node, read.has(errorStreamOf(id)), problems) };
  });
}
