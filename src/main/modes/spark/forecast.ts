import { isBuiltin } from 'node:module';
import { isAbsolute } from 'node:path';
import type { SparkSource } from '../../connectors/support/spark-adapter.ts';
import type { AnySpec, Catalog, Plan, PlanNode } from '../../contracts/plan.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../shared/messages/message.ts';
import { type ClusterRemark, type ClusterTarget, describeRemark } from '../../shared/runs/cluster.ts';
import { lines } from '../../shared/text/sentences.ts';
import { adapterOf, streamFor } from './adapters.ts';
import { isOnThisMachine, propertyOf } from './master.ts';

const REQUIRED = /\brequire\(\s*(['"])([^'"]+)\1\s*\)/g;

type Remark = Omit<ClusterRemark, 'node'>;

function streamOf(spec: AnySpec, conf: string[]): SparkSource | undefined {
  return streamFor(spec, propertyOf(conf, 'spark.weir.ownReaders') === 'true');
}

function obstacleTo(
  { type, settings }: PlanNode,
  spec: AnySpec,
  isRemote: boolean,
  errorsAreRead: boolean,
): Localizable | undefined {
  if (spec.scriptOnly) return messages.livesInScript;
  if (spec.kind === 'source' && !adapterOf(spec).stream && !spec.rereadable) {
    const remedy = type === 'kafkaReceiver' ? messages.switchToKafka : messages.relayThroughKafka;
    return messages.localReceiver({ remedy });
  }
  if (spec.kind === 'sink' && errorsAreRead) return messages.outputErrorsUnreadable;
  const onExecutors = spec.kind === 'source' || adapterOf(spec).commitsInTasks?.(settings);
  if (!isRemote || !onExecutors || !adapterOf(spec).usesEmbeddedBroker?.(settings)) return undefined;
  return messages.embeddedBrokerIsLocal({ remedy: messages.embeddedBrokerRemedy });
}

function remarksOn({ settings }: PlanNode, spec: AnySpec, isRemote: boolean, conf: string[]): Remark[] {
  const remarks = streamOf(spec, conf)?.remarks(settings, isRemote) ?? [];
  for (const [name, { info }] of Object.entries(isRemote && adapterOf(spec).sharesFiles ? spec.settings : {})) {
    const path = settings[name];
    if (info.kind !== 'path' || typeof path !== 'string' || !isAbsolute(path)) continue;
    remarks.push({ kind: 'caution', text: messages.needsSharedPath({ path }) });
  }
  if (spec.kind === 'sink') {
    const guarantee = spec.guarantee(settings) === 'exactly once' ? messages.exactlyOnce : messages.atLeastOnce;
    const describe = adapterOf(spec).commitsInTasks?.(settings) ? messages.writesFromExecutors : messages.writes;
    remarks.push({ kind: 'guarantee', text: describe({ guarantee }) });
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

function starvation(receivers: number, cores: number): Localizable | undefined {
  if (receivers < cores || receivers === 0) return undefined;
  return messages.tooFewCores({ receivers, cores, needed: receivers + 1 });
}

export function assertEnoughCores(receivers: number, cores: number): void {
  const fault = starvation(receivers, cores);
  if (fault) throw new InputError(fault);
}

/** What cannot run on a cluster, what needs something of it, and each output's guarantee there. It runs no code. */
export function forecastCluster(plan: Plan, catalog: Catalog, { master, conf }: ClusterTarget): ClusterRemark[] {
  const isRemote = !isOnThisMachine(master);
  const withErrorsRead = plan.nodes.flatMap(({ inputs }) => inputs.flatMap(({ node, errors }) => (errors ? node : [])));
  const remarks = plan.nodes.flatMap((node, index): ClusterRemark[] => {
    const spec = catalog.get(node.type)!;
    const obstacle = obstacleTo(node, spec, isRemote, withErrorsRead.includes(index));
    if (obstacle) return [{ kind: 'refusal', node: node.id, text: messages.cannotRunThere({ reason: obstacle }) }];
    return remarksOn(node, spec, isRemote, conf).map((remark) => ({ ...remark, node: node.id }));
  });
  const imports = isRemote ? importsOf(plan, catalog) : [];
  if (imports.length > 0) {
    const text = messages.importsNeeded({ imports, folder: plan.baseDir });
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
  if (refusals.length > 0) throw new InputError(lines(...refusals.map(describeRemark)));
}
