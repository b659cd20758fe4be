import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sparkFrame, writeLongLog } from '../connectors/spark-history/fixtures.ts';
import { figure, repeated, spread } from './figures.ts';
import { startWeir } from './spark/run-command.ts';

const LIMIT_MIB = 300;
const CODECS = { none: undefined, zstd: sparkFrame };

async function importOnce(folder, log, batches) {
  const weir = startWeir(folder, ['import', log]);
  let peak = 0;
  // The system keeps the high-water mark only for as long as the process lives.
  const watching = setInterval(() => {
    try {
      peak = weir.peakMiB();
    } catch {
      clearInterval(watching);
    }
  }, 10);
  const { ms } = await weir.says(new RegExp(`batches, ${batches.toLocaleString('en')} new`));
  await weir.closed;
  clearInterval(watching);
  return { seconds: ms / 1000, peak };
}

/** Importing a DStream's event log of 1 GB before compression. `spark-log:100` makes it 100 MB. */
export default async function* sparkLog({ rounds, folder, parts: [megabytes] = ['1000'] }) {
  for (const [codec, pack] of Object.entries(CODECS)) {
    const log = join(folder, codec);
    const batches = writeLongLog(log, Number(megabytes) * 1e6, { pack });
    const results = await repeated(rounds, () => importOnce(folder, log, batches));
    const peaks = results.map(({ peak }) => peak);
    yield {
      Log: `${megabytes} MB, ${batches.toLocaleString('en')} batches`,
      Codec: codec,
      'On disk': `${figure(statSync(log).size / 1e6)} MB`,
      Time: spread(
        results.map(({ seconds }) => seconds),
        ' s',
      ),
      'Peak memory': spread(peaks, ' MiB'),
      [`Under ${LIMIT_MIB} MiB`]: Math.max(...peaks) < LIMIT_MIB ? 'yes' : 'no',
    };
    rmSync(log);
  }
}
