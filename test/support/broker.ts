import { onTestFinished } from 'vitest';
import { startBroker } from '../../src/main/broker/broker.ts';
import { englishOf } from '../../src/main/shared/messages/message.ts';
import { tempFolder } from './folders.ts';

/** An embedded broker on the test's own thread and a free port. It stops when the current test ends. */
export async function testBroker(folder = tempFolder()) {
  const notices = [];
  const start = (ports) =>
    startBroker({ folder, ports, portTimeoutMs: 10_000 }, (notice) => notices.push(englishOf(notice)));
  let running = await start([]);
  const { port } = running;

  async function stop() {
    await running?.close();
    running = undefined;
  }

  onTestFinished(stop);
  return {
    folder,
    port,
    address: `127.0.0.1:${port}`,
    notices,
    stop,
    /** On the same port. */
    async restart() {
      await stop();
      running = await start([port]);
    },
  };
}
