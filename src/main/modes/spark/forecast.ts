import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import type { AnySpec, Catalog, Plan, PlanNode } from '../../contracts/plan.ts';
import { type SparkSource, streamFor } from '../../contracts/spark.ts';
import { InputError } from '../../shared/errors.ts';
import { type ClusterRemark, type ClusterTarget, describeRemark } from '../../shared/runs/cluster.ts';
import { isOnThisMachine, propertyOf } from './master.ts';

export const EMBEDDED_BROKER_REMEDY = 'Give the node "brokers" or a "connection" that the executors can reach.';

const REQUIRED = /\brequire\(\s*(['"])([^'"]+)\1\s*\)/g;

/** Of the nodes with a path, those whose files are read or written on the cores. Others' are the driver's alone. */
const SHARES_FILES = ['files', 'toFiles'];

type Remark = Omit<ClusterRemark, 'node'>;

function streamOf(spec: AnySpec, conf: string[]): SparkSource | undefined {
  return spec.kind === 'source' ? streamFor(spec, propertyOf(conf, 'spark.weir.ownReaders') === 'true') : undefined;
}

function obstacleTo(
  { type, settings }: PlanNode,
  spec: AnySpec,
  apart: boolean,
  errorsAreRead: boolean,
): string | undefined {
  if (spec.scriptOnly) return 'it lives in the script that made it. Replace it.';
  if (spec.kind === 'source' && !spec.spark && !spec.rereadable) {
    const remedy = type === 'kafkaReceiver' ? 'Use "kafka".' : 'Run it here into a Kafka topic, and read that there.';
    return `Weir's receivers run only on this machine. ${remedy}`;
  }
  if (spec.kind === 'sink' && errorsAreRead)
    return 'outputs come last there, so no node can read their errors. Set "onError" to "skip".';
  const onExecutors = spec.kind === 'source' || (spec.kind === 'sink' && spec.commitsAlone?.(settings));
  if (!apart || !onExecutors || !spec.usesEmbeddedBroker?.(settings)) return undefined;
  return `it uses the embedded broker, which only this machine can reach. ${EMBEDDED_BROKER_REMEDY}`;
}

function remarksOn({ type, settings }: PlanNode, spec: AnySpec, apart: boolean, conf: string[]): Remark[] {
  const remarks = streamOf(spec, conf)?.remarks(settings, apart) ?? [];
  for (const [name, { info }] of Object.entries(apart && SHARES_FILES.includes(type) ? spec.settings : {})) {
    const path = settings[name];
    if (info.kind !== 'path' || typeof path !== 'string' || !isAbsolute(path)) continue;
    remarks.push({ kind: 'caution', text: `needs ${path} on a drive that every executor has mounted at that path.` });
  }
  if (spec.kind === 'sink') {
    const from = spec.commitsAlone?.(settings)
      ? ', from the executors. A task that Spark runs again writes its records again'
      : '';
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

/** How many cores the pipeline's receivers hold. */
export function receiversOf({ nodes }: Plan, catalog: Catalog): number {
  return nodes.reduce((total, { type, settings }) => {
    const spec = catalog.get(type)!;
    return total + ((spec.kind === 'source' && spec.receivers?.(settings)) || 0);
  }, 0);
}

/** The packages of Spark's own that the pipeline needs. */
export function artifactsOf({ nodes }: Plan, catalog: Catalog, conf: string[]): string[] {
  const specs = nodes.map(({ type }) => catalog.get(type)!);
  return [...new Set(specs.flatMap((spec) => streamOf(spec, conf)?.artifact ?? []))];
}

function starvation(receivers: number, cores: number): string | undefined {
  if (receivers < cores || receivers === 0) return undefined;
  const holding = receivers === 1 ? '1 receiver holds a core' : `${receivers} receivers each hold a core`;
  return `${holding}, and the application has ${cores}, so no batch would run. Give it ${receivers + 1} or more: raise spark.cores.max, or add workers.`;
}

export function assertEnoughCores(receivers: number, cores: number): void {
  const fault = starvation(receivers, cores);
  if (fault) throw new InputError(fault);
}

/** What cannot run on a cluster, what needs something of it, and each output's guarantee there. It runs no code. */
export function forecastCluster(plan: Plan, catalog: Catalog, { master, conf }: ClusterTarget): ClusterRemark[] {
  const apart = !isOnThisMachine(master);
  const withErrorsRead = plan.nodes.flatMap(({ inputs }) => inputs.flatMap(({ node, errors }) => (errors ? node : [])));
  const remarks = plan.nodes.flatMap((node, index): ClusterRemark[] => {
    const spec = catalog.get(node.type)!;
    const obstacle = obstacleTo(node, spec, apart, withErrorsRead.includes(index));
    if (obstacle) return [{ kind: 'refusal', node: node.id, text: `cannot run there: ${obstacle}` }];
    return remarksOn(node, spec, apart, conf).map((remark) => ({ ...remark, node: node.id }));
  });
  const imports = apart ? importsOf(plan, catalog) : [];
  if (imports.length > 0) {
    const text = `The code imports ${imports.join(', ')}, which every executor must find from ${plan.baseDir}, or on its NODE_PATH.`;
    remarks.push({ kind: 'caution', text });
  }
  const starved = starvation(
    receiversOf(plan, catalog),
    Number(propertyOf(conf, 'spark.cores.max')) || Number.POSITIVE_INFINITY,
  );
  return starved ? [...remarks, { kind: 'refusal', text: starved }] : remarks;
}

export function assertRunnable(plan: Plan, catalog: Catalog, target: ClusterTarget): void {
  const refusals = forecastCluster(plan, catalog, target).filter(({ kind }) => kind === 'refusal');
  if (refusals.length > 0) throw new InputError(refusals.map(describeRemark).join('\n'));
}
