import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import type { AnySpec, Catalog, Plan, PlanNode } from '../core/plan.ts';
import { type ClusterRemark, describeRemark } from '../shared/cluster.ts';
import { InputError } from '../shared/errors.ts';
import { isOnThisMachine } from './master.ts';

export const EMBEDDED_BROKER_REMEDY = 'Give the node "brokers" or a "connection" that the executors can reach.';

const REQUIRED = /\brequire\(\s*(['"])([^'"]+)\1\s*\)/g;

/** Of the nodes with a path, those whose files are read or written on the cores. Others' are the driver's alone. */
const SHARES_FILES = ['files', 'toFiles'];

function remarksOn({ type, settings }: PlanNode, spec: AnySpec, apart: boolean): Omit<ClusterRemark, 'node'>[] {
  if (spec.scriptOnly) {
    return [{ kind: 'refusal', text: 'cannot run on a cluster: it lives in the script that made it. Replace it.' }];
  }
  const remarks: Omit<ClusterRemark, 'node'>[] = [];
  const alone = spec.kind === 'sink' && spec.commitsAlone?.(settings);
  if (
    apart &&
    (alone || spec.kind === 'source') &&
    'usesEmbeddedBroker' in spec &&
    spec.usesEmbeddedBroker!(settings)
  ) {
    const text = `cannot run there: it uses the embedded broker, which only this machine can reach. ${EMBEDDED_BROKER_REMEDY}`;
    return [{ kind: 'refusal', text }];
  }
  for (const [name, { info }] of Object.entries(apart && SHARES_FILES.includes(type) ? spec.settings : {})) {
    const path = settings[name];
    if (info.kind !== 'path' || typeof path !== 'string' || !isAbsolute(path)) continue;
    remarks.push({ kind: 'caution', text: `needs ${path} on a drive that every executor has mounted at that path.` });
  }
  if (spec.kind === 'source' && !spec.rereadable) {
    remarks.push({ kind: 'caution', text: "receives on the driver, so one machine's speed limits it." });
  }
  if (spec.kind === 'sink') {
    const from = alone ? ', from the executors. A task that Spark runs again writes its records again' : '';
    remarks.push({ kind: 'guarantee', text: `writes ${spec.guarantee(settings)}${from}.` });
  }
  return remarks;
}

function importsOf({ setup, nodes }: Plan, catalog: Catalog): string[] {
  const code = nodes.flatMap(({ type, settings }) =>
    Object.entries(catalog.get(type)!.settings).flatMap(([name, { info }]) =>
      info.kind === 'code' ? [settings[name]] : [],
    ),
  );
  const names = [...[setup, ...code].join('\n').matchAll(REQUIRED)].map((match) => match[2]!);
  return [...new Set(names)].filter((name) => !isBuiltin(name));
}

/** What cannot run on a cluster, what needs something of it, and each output's guarantee there. It runs no code. */
export function forecastCluster(plan: Plan, catalog: Catalog, master: string): ClusterRemark[] {
  const apart = !isOnThisMachine(master);
  const remarks: ClusterRemark[] = plan.nodes.flatMap((node) =>
    remarksOn(node, catalog.get(node.type)!, apart).map((remark) => ({ ...remark, node: node.id })),
  );
  const imports = apart ? importsOf(plan, catalog) : [];
  if (imports.length > 0) {
    const text = `The code imports ${imports.join(', ')}, which every executor must find from ${plan.baseDir}, or on its NODE_PATH.`;
    remarks.push({ kind: 'caution', text });
  }
  return remarks;
}

export function demandRunnable(plan: Plan, catalog: Catalog, master: string): void {
  const refusals = forecastCluster(plan, catalog, master).filter(({ kind }) => kind === 'refusal');
  if (refusals.length > 0) throw new InputError(refusals.map(describeRemark).join('\n'));
}
