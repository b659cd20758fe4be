// TopicsDependencies or follows the broker of the data folder given, and prints its status whenever that changes.
import { EmbeddedBroker } from '../../src/main/services/topics/embedded-broker.ts';

const broker = new EmbeddedBroker(process.argv[2]);
broker.onChange((status) => console.log(JSON.stringify(status)));
process.stdin.resume().on('end', () => broker.close());
await broker.ensure({ port: 0 });
