import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { shippedFile } from '../../../base/installation.ts';
import { renameOverSync } from '../../../base/rename.ts';
import { messages } from '../../../shared/messages/catalogs/spark.ts';
import type { Localizable } from '../../../shared/messages/message.ts';
import { builtFiles, packageFiles, packagesNeeded } from './runtime-files.ts';
import { jarsOf, runClass, type Spark } from './spark-tools.ts';

type Files = Map<string, Uint8Array>;

const COMPILER = 'org.codehaus.commons.compiler.samples.CompilerDemo';
const MANIFEST = 'Manifest-Version: 1.0\r\nMain-Class: weir.Runner\r\n\r\n';
/** A running application serves its jar to each new executor, so one that is no longer current is kept for a while. */
const KEPT_FOR = 30 * 24 * 60 * 60 * 1000;

function filesIn(folder: string): Files {
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

function sources(): Files {
  return filesIn(shippedFile('resources', 'spark-runner', 'weir'));
}

function digest(...parts: (string | Files)[]): string {
  const hash = createHash('sha256');
  for (const part of parts)
    for (const piece of typeof part === 'string' ? [part] : [...part].flat()) hash.update(piece);
  return hash.digest('hex').slice(0, 16);
}

/** Compiles the Java runner with the compiler that Spark carries, so that no JDK is needed and it fits that very Spark. */
async function compile(spark: Spark, parent: string): Promise<Files> {
  const folder = mkdtempSync(join(parent, 'compiling-'));
  try {
    const files = [...sources()].map(([name, text]) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    const libraries = [...new Set((await jarsOf(spark)).map((jar) => dirname(jar)))].join(delimiter);
    const options = ['-d', folder, '-g', '-rebuild', '-encoding', 'UTF-8', '-extdirs', libraries];
    await runClass(spark, messages.cannotCompile, [COMPILER, ...options, ...files]);
    return filesIn(join(folder, 'weir'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function jarOf(classes: Files, runtime: Files): Uint8Array {
  return zipSync({
    'META-INF/MANIFEST.MF': Buffer.from(MANIFEST),
    ...Object.fromEntries([...classes].map(([name, bytes]) => [`weir/${name}`, bytes])),
    'weir/runtime.zip': [zipSync(Object.fromEntries(runtime), { level: 1 }), { level: 0 }],
  });
}

export function clusterFolder(home: string): string {
  mkdirSync(join(home, 'cluster'), { recursive: true });
  return join(home, 'cluster');
}

/** The jar that `weir run` submits: the runner and the executors' code. It is made once for each Weir and Spark. */
export async function runnerJar(spark: Spark, home: string, tell: (text: Localizable) => void): Promise<string> {
  const folder = clusterFolder(home);
  const own = builtFiles();
  const packages = packagesNeeded(['node', 'better-sqlite3']);
  const others = JSON.stringify([...packages, spark.bin, statSync(spark.bin).mtimeMs]);
  const jar = join(folder, `weir-${digest(sources(), own, others)}.jar`);
  if (existsSync(jar)) {
    utimesSync(jar, new Date(), new Date());
    return jar;
  }
  tell(messages.buildingRunner);
  for (const file of readdirSync(folder).map((name) => join(folder, name))) {
    const age = Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (age > KEPT_FOR) rmSync(file, { recursive: true, force: true });
  }
  // Another run may be making the same jar.
  const draft = `${jar}.${randomUUID()}`;
  writeFileSync(draft, jarOf(await compile(spark, folder), new Map([...own, ...packageFiles(packages.keys())])));
  renameOverSync(draft, jar);
  return jar;
}

/** A jar that also holds a pipeline and the driver's code, and so needs no Weir where it is submitted. */
export async function packagedJar(spark: Spark, home: string, pipeline: string): Promise<Uint8Array> {
  const runtime = new Map([...builtFiles(), ...packageFiles(packagesNeeded(['node']).keys())]);
  runtime.set('pipeline.weir.json', Buffer.from(pipeline));
  return jarOf(await compile(spark, clusterFolder(home)), runtime);
}
