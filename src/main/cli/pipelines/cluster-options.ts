import type { Command } from 'commander';
import { catalog } from '../../catalog/index.ts';
import type { Plan } from '../../contracts/plan.ts';
import { InputError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { type ClusterTarget, describeRemark } from '../../shared/runs/cluster.ts';
import type { Terminal } from '../command.ts';

export interface ClusterFlags {
  master?: string;
  conf?: string[];
}

export function declareConf(command: Command): Command {
  return command.option(
    '--conf <key=value>',
    'a Spark property for the cluster, as for spark-submit; may be repeated',
    (property, all: string[] = []) => [...all, property],
  );
}

/** Declares `--master` and `--conf`. `whose` completes the help text, as in "in place of the file's". */
export function declareCluster(command: Command, whose: string): Command {
  const help = `local, local[n], local[*] or a Spark cluster such as spark://HOST:7077, in place of ${whose}`;
  return declareConf(command.option('--master <master>', help));
}

/** The cluster that the options name, if they name one. */
export async function clusterOf({ master, conf }: ClusterFlags): Promise<ClusterTarget | undefined> {
  if (master === undefined && !conf) return undefined;
  const [{ isClusterMaster, readTarget }, { givenAddress }] = await Promise.all([
    import('../../modes/spark/master.ts'),
    import('../../modes/spark/link.ts'),
  ]);
  // A packaged pipeline is started by its application, under whatever master that was submitted to.
  if (master !== undefined && givenAddress()) return { master, conf: [] };
  if (master !== undefined && isClusterMaster(master)) return readTarget(master, conf);
  if (conf) throw new InputError('--conf is for a Spark cluster. Add --master spark://HOST:7077, or leave it out.');
  return undefined;
}

/** Says what the pipeline needs of a cluster and what it guarantees there. False if it cannot run there. */
export async function announceCluster(
  file: string,
  plan: Plan,
  target: ClusterTarget,
  terminal: Terminal,
): Promise<boolean> {
  const { forecastCluster } = await import('../../modes/spark/forecast.ts');
  const remarks = forecastCluster(plan, catalog, target);
  for (const remark of remarks) {
    terminal.err(`${file}: ${remark.kind === 'caution' ? 'warning: ' : ''}${englishOf(describeRemark(remark))}\n`);
  }
  return remarks.every(({ kind }) => kind !== 'refusal');
}
