import { NodeFailure } from '../../engine/failure.ts';
import { reasonOf, WeirError } from '../../shared/errors.ts';
import type { BatchRange } from '../../shared/history/replay.ts';
import { messages } from '../../shared/messages/catalogs/replay.ts';
import { NotReplayable, type Playback } from './playback.ts';

/**
 * Runs a range through the edited pipeline into its real outputs, and gives how many batches were sent. Nothing is sent
 * unless all of the input is at hand. A batch that is still failed is left to the next run, which would send it again.
 */
export async function sendBatches(playback: Playback, range: BatchRange): Promise<number> {
  const batches = playback.batchesIn(range).filter(({ status }) => status !== 'FAILED');
  await playback.assertReplayable(batches, messages.nothingSent);
  let sent = 0;
  try {
    await playback.walk(
      batches,
      async ({ edited }) => {
        const computed = await playback.edited.run(edited);
        if (computed.failure) throw new NodeFailure(computed.failure);
        sent++;
      },
      'stop',
    );
  } catch (error) {
    const cause = error instanceof NotReplayable ? messages.notReplayable({ reason: error.reason }) : reasonOf(error);
    throw new WeirError(
      messages.sendingStopped({ batchId: String(batches[sent]?.batchId), sent, total: batches.length, cause }),
    );
  }
  return sent;
}
