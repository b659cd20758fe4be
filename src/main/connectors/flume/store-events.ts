import type { Receiver } from '../../contracts/receiver.ts';
import { type PayloadReader, storeRead } from '../support/payloads.ts';
import type { FlumeEvent } from './protocols.ts';

export function storeEvents(
  receiver: Receiver<FlumeEvent<unknown>>,
  events: FlumeEvent[],
  readBody: PayloadReader,
): Promise<void> {
  return storeRead(receiver, (reject) =>
    events.flatMap(({ headers, body }) =>
      readBody<FlumeEvent<unknown>>((read) => ({ headers, body: read(body) }), reject),
    ),
  );
}
