import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launcher, run, start } from '../peers/processes.ts';

const OPENED = ['java.lang', 'java.lang.invoke', 'java.nio', 'java.util', 'sun.nio.ch', 'sun.util.calendar'];

/** Compiles one of this folder's programs into `folder`, and starts it on the real Spark, bound to loopback. */
export async function startSparkProgram(name, folder, args) {
  const jars = (await run(launcher('spark'), ['classpath'])).trim();
  const here = fileURLToPath(new URL('.', import.meta.url));
  await run('javac', ['-proc:none', '-cp', jars, '-sourcepath', here, '-d', folder, `${here}${name}.java`]);
  const options = [
    ...OPENED.map((opened) => `--add-opens=java.base/${opened}=ALL-UNNAMED`),
    `-Djava.io.tmpdir=${folder}`,
    `-Dspark.sql.warehouse.dir=${folder}`,
    '-XX:TieredStopAtLevel=1',
  ];
  const env = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: 'localhost' };
  return start('java', [...options, '-cp', folder + delimiter + jars, name, ...args], { env });
}
