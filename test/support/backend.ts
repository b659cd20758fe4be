import { EventEmitter, once } from 'node:events';
import { onTestFinished } from 'vitest';
import { startBackend } from '../../src/main/app/backend/router.ts';
import { inEnglish } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from './folders.ts';

process.env.WEIR_BROKER_PORT = '0';

/** The backend on its real thread, and pages that talk to it. */
export function backend({ home = tempFolder(), file = undefined } = {}) {
  const router = startBackend({ home, file }, { choosePath: async () => '/chosen.weir.json' });
  onTestFinished(() => router.close());
  function page() {
    const events = [];
    const arrivals = new EventEmitter();
    const link = router.link((event) => arrivals.emit('event', events.push(inEnglish(event))));
    return {
      events,
      close: link.close,
      async call(name, argument = {}) {
        const reply = inEnglish(await link.call(name, argument));
        if ('error' in reply) throw new Error(reply.error);
        return reply.result;
      },
      /** Takes the first event that matches, whether it has come yet or not. */
      async next(name, matches = (_data) => true) {
        while (true) {
          const index = events.findIndex((event) => event.name === name && matches(event.data));
          if (index !== -1) return events.splice(index, 1)[0].data;
          await once(arrivals, 'event');
        }
      },
    };
  }
  return { home, router, page, ...page() };
}
