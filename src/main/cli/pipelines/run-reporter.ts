import { describeNotice, type RunEvent, statusReporter } from '../../shared/runs/run.ts';
import type { Terminal } from '../command.ts';
import { describeBatch } from '../wording.ts';

/** Batches with input are reported at most this often, so that a short interval does not bury the results. */
const MIN_REPORT_INTERVAL = 500;

/** Reports a run on a terminal: results on standard output; notices, statuses and progress on standard error. */
export function runReporter(terminal: Terminal, { everyBatch = false } = {}): (event: RunEvent) => void {
  const reportStatuses = statusReporter((line) => terminal.err(line));
  let lastReported = Number.NEGATIVE_INFINITY;

  return (event) => {
    if (event.type === 'printed' || event.type === 'logged') void terminal.out(event.text);
    else if (event.type === 'noticed') terminal.err(describeNotice(event));
    else if (event.type === 'stateChanged') reportStatuses(event.state);
    else if (event.type === 'batchEnded') {
      const { batchId, inputSize, detail } = event.batch;
      const rejects = Object.values(detail?.nodes ?? {}).some(({ rejected }) => rejected > 0);
      if (!everyBatch && !rejects && (inputSize === 0 || batchId - lastReported < MIN_REPORT_INTERVAL)) return;
      lastReported = batchId;
      terminal.err(describeBatch(event.batch));
    }
  };
}
