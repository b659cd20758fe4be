import { isReceiver, type Receiver } from '../../contracts/receiver.ts';
import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { WeirError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/receivers.ts';
import { code, integer, json, optional } from '../../shared/pipeline/settings.ts';

// Not a message: it is code.
const EXAMPLE = `class extends Receiver {
  onStart() { this.timer = setInterval(() => this.store(Date.now()), 500); }
  onStop() { clearInterval(this.timer); }
}`;

export const receiver = defineReceiver({
  type: 'receiver',
  summary: 'Takes records from a Receiver class of your own.',
  details:
    "Spark's `receiverStream`. The class runs on a thread of its own, with `Receiver` and all of `setup` in scope. If it throws, it is started again after a growing wait.",
  settings: {
    class: code<new (options: unknown, instance: number) => Receiver>({
      help: 'A class that extends Receiver. Its constructor is given the options and the number of its instance, from 0.',
      example: EXAMPLE,
      async: true,
    }),
    options: optional(json({ help: 'Any value, for the constructor.', example: { port: 9999 } }, (raw) => raw)),
    instances: integer({ help: 'How many of it run, each on a thread.', default: 1, min: 1, max: 64 }),
  },
  reliability: 'userDefined',
  instances: ({ instances }) => instances,
  create({ class: Class, options }, _context, instance) {
    const made = Class.prototype && new Class(options, instance);
    if (isReceiver(made)) return made;
    throw new WeirError(messages.notAReceiver);
  },
});
