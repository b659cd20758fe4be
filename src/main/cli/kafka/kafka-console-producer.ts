import { resolve } from 'node:path';
import { Option } from 'commander';
import { COMPRESSIONS, type Compression } from '../../formats/kafka-records/compression.ts';
import { FileLines } from '../../services/topics/file-lines.ts';
import type { LineFormat } from '../../services/topics/line-format.ts';
import { LineSender } from '../../services/topics/line-sender.ts';
import { TopicWriter, type WriterOptions } from '../../services/topics/topic-writer.ts';
import type { MessageEncoder, TypedFormats } from '../../services/topics/typed-json.ts';
import { SCHEMA_FORMATS } from '../../shared/contract/topics.ts';
import { InputError } from '../../shared/errors.ts';
import { englishOf, type Localizable } from '../../shared/messages/message.ts';
import { type CommandContext, defineCommand, type Terminal } from '../command.ts';
import { addAlias, ignore, type Pairs, Properties, pair, wholeNumber } from './support/options.ts';
import { type RegistrySettings, readRegistry, requireRegistry } from './support/registry.ts';
import {
  type ClusterOptions,
  clientProperties,
  completeNames,
  declareCluster,
  type Session,
  withSession,
} from './support/session.ts';

interface Options extends ClusterOptions {
  topic: string;
  readerProperty?: Pairs;
  readerConfig?: string;
  compressionCodec?: Compression;
  maxBlockMs: number;
}

function readFormat(properties: Properties): LineFormat {
  const separator = (name: string, otherwise: string): string => {
    const value = properties.text(name) ?? otherwise;
    if (value === '') throw new InputError(`The property ${name} is empty. Give it a character, as in ${name}=:`);
    return value;
  };
  const keySeparator = separator('key.separator', '\t');
  const headers = {
    delimiter: separator('headers.delimiter', '\t'),
    separator: separator('headers.separator', ','),
    keySeparator: separator('headers.key.separator', ':'),
  };
  if (new Set(Object.values(headers)).size < 3) {
    throw new InputError('headers.delimiter, headers.separator and headers.key.separator must all differ. Change one.');
  }
  return {
    keySeparator: properties.flag('parse.key') ? keySeparator : undefined,
    headers: properties.flag('parse.headers') ? headers : undefined,
    nullMarker: properties.text('null.marker'),
    lenient: properties.flag('ignore.error'),
  };
}

/** Undefined unless a key or a value is to be written by a schema. */
function readTypedFormats(properties: Properties, cwd: string): (TypedFormats & RegistrySettings) | undefined {
  const [key, value] = ['key', 'value'].map((part) => {
    const [format, file] = [
      properties.choice(`${part}.format`, SCHEMA_FORMATS),
      properties.text(`${part}.schema.file`),
    ];
    if (file !== undefined && !format) {
      throw new InputError(`${part}.schema.file needs ${part}.format. Use one of: ${SCHEMA_FORMATS.join(', ')}.`);
    }
    return format && { format, file: file && resolve(cwd, file) };
  });
  if (!key && !value) return undefined;
  const schemas = { keySchema: key?.file, valueSchema: value?.file };
  return { ...readRegistry(properties, cwd), ...schemas, keyFormat: key?.format, valueFormat: value?.format };
}

async function openEncoder(
  topic: string,
  typed: TypedFormats & RegistrySettings,
  { embedded }: Session,
  { services, terminal }: CommandContext,
): Promise<MessageEncoder> {
  requireRegistry(typed, embedded);
  const { typedJsonEncoder } = await import('../../services/topics/typed-json.ts');
  return typedJsonEncoder(topic, typed, await services('home', 'broker'), terminal.interrupted);
}

/** A line that Ctrl-C cuts short is not given. */
async function* inputLines(terminal: Terminal): AsyncGenerator<Buffer[]> {
  if (!terminal.bytes) {
    for await (const lines of terminal.lines('>')) yield lines.map((line) => Buffer.from(line));
    return;
  }
  const file = new FileLines();
  for await (const chunk of terminal.bytes()) yield file.push(chunk);
  if (!terminal.interrupted.aborted) yield file.end();
}

/** Retries while the broker is unreachable, and prints one note for each outage. */
function waitForBroker(terminal: Terminal, timeout: number): WriterOptions['shouldRetry'] {
  let lastFailure = Number.NEGATIVE_INFINITY;
  return (error, waited) => {
    if (waited >= timeout || terminal.interrupted.aborted) return false;
    const now = performance.now();
    if (lastFailure < now - waited) terminal.err(`${error.message} Trying again.\n`);
    lastFailure = now;
    return true;
  };
}

export const kafkaConsoleProducer = defineCommand<Options>({
  name: 'kafka-console-producer',
  summary: 'Sends each line of input to a topic.',
  declare(command) {
    command
      .requiredOption('--topic <name>', 'the topic to write to')
      .option(
        '--reader-property <name=value>',
        'how a line is read; may be repeated, and spelt --property: parse.key, key.separator, parse.headers, ' +
          'headers.delimiter, headers.separator, headers.key.separator, null.marker, ignore.error, ' +
          'key.format, value.format, key.schema.file, value.schema.file, schema.registry.url',
        pair,
      )
      .option('--reader-config <file>', 'a file of such properties')
      .addOption(new Option('--compression-codec [codec]', 'compress batches').choices(COMPRESSIONS).preset('gzip'))
      .option('--max-block-ms <ms>', 'how long to wait for a broker that has gone away', wholeNumber(0), 60_000);
    declareCluster(command, 'producer');
    addAlias(command, '--property <name=value>', '--reader-property');
    ignore(command, [
      '--sync',
      '--batch-size <bytes>',
      '--timeout <ms>',
      '--request-required-acks <acks>',
      '--request-timeout-ms <ms>',
      '--message-send-max-retries <count>',
      '--retry-backoff-ms <ms>',
      '--metadata-expiry-ms <ms>',
      '--max-memory-bytes <bytes>',
      '--max-partition-memory-bytes <bytes>',
      '--socket-buffer-size <bytes>',
    ]);
  },
  run(_operands, options, context) {
    const { terminal } = context;
    const { cwd } = terminal;
    const reader = new Properties({ path: options.readerConfig, flag: '--reader-config', cwd }, options.readerProperty);
    const format = readFormat(reader);
    const typed = readTypedFormats(reader, cwd);
    reader.noteUnused(terminal);
    const properties = clientProperties(options, cwd);
    const configured = properties.choice('compression.type', COMPRESSIONS);
    const skipped = (fault: Localizable): void => terminal.err(`${englishOf(fault)} That line was not sent.\n`);

    return withSession({ ...options, clientId: 'console-producer', properties }, context, async (session) => {
      const encode = typed && (await openEncoder(options.topic, typed, session, context));
      const writer = new TopicWriter(session.client, options.topic, {
        compression: options.compressionCodec ?? configured,
        shouldRetry: waitForBroker(terminal, options.maxBlockMs),
      });
      await writer.prepare();
      session.stayOpenOnInterrupt();
      const sender = new LineSender(writer, format, encode);
      for await (const lines of inputLines(terminal))
        await sender.send(lines, terminal.interactive ? skipped : undefined);
      return 0;
    });
  },
  complete: completeNames,
});
