import { globSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePorts, launcher, run, start } from './processes.ts';

/** For JVMs that live a minute or two: they start in about half the time. */
export const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

/** Spark's Kafka package for `spark.jars`, so that `spark-submit` has nothing to fetch. */
export async function kafkaJars() {
  const jars = globSync((await run(launcher('spark'), ['classpath'])).trim());
  return jars.filter((jar) => /(?:streaming-kafka|token-provider-kafka|kafka-clients)[^/]*$/.test(jar)).join();
}

/** A standalone master and two workers of one core each. `env` lets a process find Spark, and keeps it on loopback. */
export async function startSpark() {
  const folder = mkdtempSync(join(tmpdir(), 'weir-spark-'));
  const env = { SPARK_HOME: (await run(launcher('spark'), ['home'])).trim(), SPARK_LOCAL_IP: '127.0.0.1' };
  const [port] = await freePorts(1);
  const cluster = start(launcher('spark'), ['cluster', folder, port], { env: { SPARK_DAEMON_JAVA_OPTS: QUICK_JVM } });
  await cluster.printed(/(?:Successfully registered with master[\s\S]*){2}/);
  return {
    master: `spark://127.0.0.1:${port}`,
    env,
    /** Waits for the master or a worker to log this. */
    printed: cluster.printed,
    async stop() {
      await cluster.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
