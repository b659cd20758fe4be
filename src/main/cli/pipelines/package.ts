import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { writeWhole } from '../../base/write-whole.ts';
import { catalog } from '../../catalog/index.ts';
import type { Plan } from '../../contracts/plan.ts';
import { artifactsOf } from '../../modes/spark/forecast.ts';
import { readTarget } from '../../modes/spark/master.ts';
import { packagedJar } from '../../modes/spark/submit/runner-jar.ts';
import { findSpark, packagesFor } from '../../modes/spark/submit/spark-tools.ts';
import { InputError } from '../../shared/errors.ts';
import { defineCommand } from '../command.ts';
import { announceCluster, type ClusterFlags, declareConf } from './cluster-options.ts';
import { loadAndReport } from './pipeline-files.ts';

/** A path that is absolute on Linux, an address, or one that a variable begins. */
const STANDS_ALONE = /^(?:\/|[a-z][a-z\d+.-]+:\/\/|\$\{)/i;

/** The jar holds the file alone, so a path from its folder would lead nowhere. */
function relativePaths({ document }: Plan): string[] {
  return document.nodes.flatMap((node) =>
    Object.entries(catalog.get(node.type)!.settings).flatMap(([name, { info }]) => {
      const path = (node as Record<string, unknown>)[name];
      if (info.kind !== 'path' || typeof path !== 'string' || STANDS_ALONE.test(path)) return [];
      return `node "${node.id}" cannot be packaged: "${name}" starts from this file's folder, which stays here. Write the whole path, as the cluster sees it.`;
    }),
  );
}

function shellWord(word: string): string {
  return /^[\w./:=,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export const packagePipeline = defineCommand<ClusterFlags & { output?: string }>({
  name: 'package',
  summary: 'Writes a pipeline and Weir as one jar for spark-submit, and prints the command that runs it.',
  shellOnly: true,
  declare(command) {
    command
      .argument('<file>', 'a .weir.json file')
      .option('-o, --output <jar>', "the jar to write; by default the pipeline's name, in this folder")
      .option('--master <master>', 'the master for the printed command', 'yarn');
    declareConf(command);
  },
  async run([file], { output, ...flags }, { terminal, home }) {
    const { master, conf } = readTarget(flags.master!, flags.conf);
    // Variables are left for the driver to read where it runs, so that no secret is in the jar.
    const { plan, text } = loadAndReport(file!, terminal, { offline: true });
    if (!plan) return 2;
    const faults = relativePaths(plan);
    for (const fault of faults) terminal.err(`${file}: ${fault}\n`);
    if (!(await announceCluster(file!, plan, { master, conf }, terminal)) || faults.length > 0) return 2;

    const jar = resolve(terminal.cwd, output ?? `${plan.name.replace(/[^\p{L}\p{N}_-]+/gu, '_')}.jar`);
    if (!jar.endsWith('.jar') && existsSync(jar))
      throw new InputError(`${jar} is there, and is no jar. Name a .jar file.`);
    const spark = findSpark();
    await writeWhole(jar, await packagedJar(spark, home, text!));
    terminal.err(`Wrote ${jar}. Run it with:\n`);
    const properties = [...conf, ...(await packagesFor(spark, artifactsOf(plan, catalog, conf), conf))].flatMap(
      (property) => ['--conf', property],
    );
    const words = [
      'spark-submit',
      '--master',
      master,
      '--name',
      plan.name,
      ...properties,
      '--class',
      'weir.Runner',
      jar,
    ];
    await terminal.out(`${words.map(shellWord).join(' ')}\n`);
    return 0;
  },
});
