import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { messageOf, WeirError } from '../../../shared/errors.ts';
import { messages } from '../../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { propertyOf } from '../master.ts';

const ON_WINDOWS = process.platform === 'win32';
const SCRIPT_ENDING = ON_WINDOWS ? '.cmd' : '';
const JAVA = ON_WINDOWS ? 'java.exe' : 'java';

/** The user's Spark. */
export interface Spark {
  /** The folder of `spark-submit` and `spark-class`. */
  bin: string;
  env: NodeJS.ProcessEnv;
}

function onPath(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
}

/** By `SPARK_HOME`, or else on the path. */
export function findSpark(env: NodeJS.ProcessEnv = process.env): Spark {
  const name = `spark-submit${SCRIPT_ENDING}`;
  const submit = env.SPARK_HOME ? join(env.SPARK_HOME, 'bin', name) : onPath(name, env);
  if (!submit) {
    throw new WeirError(messages.sparkNotFound);
  }
  if (!existsSync(submit)) {
    throw new WeirError(messages.badSparkHome({ folder: env.SPARK_HOME!, name }));
  }
  return { bin: dirname(realpathSync(submit)), env };
}

/** Says why no Java is found. Ask only once a script has failed, since Spark's own settings may name another Java. */
export function missingJava({ env }: Spark): Localizable | undefined {
  const remedy = messages.installJava;
  if (!env.JAVA_HOME) return onPath(JAVA, env) ? undefined : messages.javaNotFound({ remedy });
  if (existsSync(join(env.JAVA_HOME, 'bin', JAVA))) return undefined;
  return messages.badJavaHome({ folder: env.JAVA_HOME, java: JAVA, remedy });
}

/** Starts one of Spark's scripts, outside the terminal's reach: Ctrl-C is for Weir, which then stops it in order. */
export function startScript(
  { bin, env }: Spark,
  script: 'spark-submit' | 'spark-class',
  parameters: string[],
  more: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  const file = join(bin, script + SCRIPT_ENDING);
  const options = { env: { ...env, ...more } };
  if (!ON_WINDOWS) return spawn(file, parameters, { ...options, detached: true });
  // Only a shell can start a .cmd file.
  const line = [file, ...parameters].map((word) => `"${word.replaceAll('"', '""')}"`).join(' ');
  return spawn(line, { ...options, shell: true, windowsHide: true });
}

/** Runs a class that comes with Spark, and gives what it printed. */
export async function runClass(
  spark: Spark,
  describeFailure: typeof messages.cannotStart,
  parameters: string[],
): Promise<string> {
  const child = startScript(spark, 'spark-class', parameters);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output += text;
    });
  }
  const [status] = await once(child, 'close').catch((error) => [messageOf(error)]);
  if (status === 0) return output;
  const said = output.trim().split('\n').slice(-5).join('\n') || String(status);
  const remedy = messages.versionsNeeded;
  throw new WeirError(missingJava(spark) ?? describeFailure({ folder: spark.bin, remedy, output: said }));
}

/**
 * The jars on Spark's class path. pip and Homebrew put the scripts away from them, and a build without Hadoop borrows
 * that from elsewhere. Only the scripts then know where they are.
 */
export async function jarsOf(spark: Spark): Promise<string[]> {
  const folder = join(dirname(spark.bin), 'jars');
  const beside = existsSync(folder) ? readdirSync(folder) : [];
  if (beside.some((name) => name.startsWith('hadoop-client'))) return beside.map((name) => join(folder, name));
  const evaluator = 'org.codehaus.commons.compiler.samples.ExpressionDemo';
  const output = await runClass(spark, messages.cannotStart, [evaluator, 'System.getProperty("java.class.path")']);
  return (/^Result = (.*)$/m.exec(output)?.[1] ?? '').split(delimiter).filter((path) => path.endsWith('.jar'));
}

/** The property that has Spark fetch these packages of its own, unless it has them or `conf` names them. */
export async function packagesFor(spark: Spark, artifacts: string[], conf: string[]): Promise<string[]> {
  if (artifacts.length === 0) return [];
  const jars = (await jarsOf(spark)).map((jar) => basename(jar)).join('\n');
  const [, scala, version] = /^spark-streaming_([\d.]+)-(.+)\.jar$/m.exec(jars) ?? [];
  const missing = artifacts.filter((artifact) => ![jars, ...conf].some((known) => known.includes(artifact)));
  if (missing.length === 0 || !version) return [];
  const named = missing.map((artifact) => `org.apache.spark:${artifact}_${scala}:${version}`);
  return [`spark.jars.packages=${[propertyOf(conf, 'spark.jars.packages') ?? [], named].flat().join()}`];
}
