import { once } from 'node:events';
import { connect } from 'node:net';
import { isLoopback } from '../../connectors/socket/addresses.ts';
import { codeOf, InputError, WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/spark.ts';
import { quote } from '../../shared/pipeline/settings.ts';
import type { ClusterTarget } from '../../shared/runs/cluster.ts';

const STANDALONE = 'spark://';
const ADDRESS = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i;
const CONNECT_TIMEOUT = 10_000;

/** Whether a master names a cluster, and not this machine's threads. It may still be misspelt. */
export function isClusterMaster(master: string): boolean {
  return /^(?:spark:|k8s:|yarn$)/.test(master.trim());
}

/** A standalone cluster's masters, of which there are several when some stand by. None for other kinds. */
function addressesOf(master: string): { host: string; port: number }[] {
  if (!master.startsWith('spark:')) return [];
  return master
    .slice(STANDALONE.length)
    .split(',')
    .map((address) => {
      const [, ipv6, name, port] = (master.startsWith(STANDALONE) && ADDRESS.exec(address)) || [];
      if (Number(port) >= 1 && Number(port) <= 65535) return { host: (ipv6 ?? name)!, port: Number(port) };
      throw new InputError(messages.badAddress({ master: quote(master) }));
    });
}

/** Checks and tidies what a person typed. No message repeats a property, which may hold a secret. */
export function readTarget(written: string, conf: string[] = []): ClusterTarget {
  const master = written.trim().replace(/\/$/, '');
  if (!isClusterMaster(master)) {
    throw new InputError(messages.notAMaster({ master: quote(master) }));
  }
  addressesOf(master);
  const bad = conf.findIndex((property) => !/^spark\.[^\s=]+=/.test(property));
  if (bad >= 0) {
    throw new InputError(messages.badProperty({ number: bad + 1 }));
  }
  if (conf.some((property) => /^spark\.submit\.deployMode=\s*cluster/.test(property))) {
    throw new InputError(messages.clientModeOnly);
  }
  return { master, conf };
}

/** As with `spark-submit`, the last one counts. */
export function propertyOf(conf: string[], name: string): string | undefined {
  return conf.findLast((property) => property.startsWith(`${name}=`))?.slice(name.length + 1);
}

/** Whether the master can be reached from this machine alone, so that its executors are here too. */
export function isOnThisMachine(master: string): boolean {
  const addresses = addressesOf(master);
  return master.startsWith('local') || (addresses.length > 0 && addresses.every(({ host }) => isLoopback(host)));
}

/** Spark itself takes a minute to give up, and then says only that the masters are unresponsive. */
export async function assertReachable(master: string): Promise<void> {
  const faults = await Promise.all(
    addressesOf(master).map(async (address) => {
      const socket = connect(address);
      try {
        await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_TIMEOUT) });
        return undefined;
      } catch (error) {
        const code = codeOf(error);
        if (code === 'ECONNREFUSED') return messages.nothingListens({ port: address.port, host: address.host });
        if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return messages.noSuchHost({ host: address.host });
        return messages.noAnswer({ host: address.host });
      } finally {
        socket.destroy();
      }
    }),
  );
  const causes = faults.filter((fault) => fault !== undefined);
  if (causes.length === 0 || causes.length < faults.length) return;
  throw new WeirError(
    messages.masterUnreachable({
      master,
      cause: causes.reduce((first, second) => messages.twoCauses({ first, second })),
    }),
  );
}
