import { InvalidArgumentError, Option } from 'commander';
import { describeTopic } from '../../connectors/kafka/client/topics.ts';
import { FramedMessages } from '../../services/topics/framed-messages.ts';
import { noSuchPartition } from '../../services/topics/topic-writer.ts';
import { InputError } from '../../shared/errors.ts';
import { defineCommand } from '../command.ts';
import { ConsoleConsumer } from './support/consume.ts';
import { messageFormat } from './support/message-format.ts';
import { addAlias, ignore, oneOf, type Pairs, Properties, pair, wholeNumber } from './support/options.ts';
import { openRegistry, readRegistry, requireRegistry } from './support/registry.ts';
import {
  type ClusterOptions,
  clientProperties,
  completeNames,
  declareCluster,
  withSession,
} from './support/session.ts';
import { directSubscription, groupSubscription, type SubscriptionOptions } from './support/subscription.ts';
import { topicPattern } from './support/topic-pattern.ts';

const ISOLATION_LEVELS = ['read_uncommitted', 'read_committed'] as const;

interface Options extends ClusterOptions {
  topic?: string;
  include?: string;
  fromBeginning?: true;
  group?: string;
  partition?: number;
  offset?: SubscriptionOptions['start'];
  maxMessages?: number;
  timeoutMs?: number;
  isolationLevel?: (typeof ISOLATION_LEVELS)[number];
  formatter?: string;
  formatterProperty?: Pairs;
  formatterConfig?: string;
  keyDeserializer?: string;
  valueDeserializer?: string;
  skipMessageOnError?: true;
}

function parseOffset(text: string): SubscriptionOptions['start'] {
  const word = text.toLowerCase();
  if (word === 'earliest' || word === 'latest') return word;
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError('Use earliest, latest or a number from 0 on.');
}

/** As in Kafka's tool, -1 stands for no limit. */
function limit(given: number | undefined): number {
  return given === undefined || given < 0 ? Number.POSITIVE_INFINITY : given;
}

function checkOptions(options: Options, groupId: string | undefined): void {
  const { topic, include, partition, formatter = 'DefaultMessageFormatter' } = options;
  oneOf({ '--topic': topic, '--include': include }, 'what to read');
  if (options.offset !== undefined && partition === undefined) {
    throw new InputError('The partition is required when offset is specified. Add --partition.');
  }
  if (partition !== undefined && groupId !== undefined) {
    throw new InputError('A group chooses its own partitions. Leave out either --partition or the group.');
  }
  if (!/(^|\.)DefaultMessageFormatter$/.test(formatter)) {
    throw new InputError(`Weir has no formatter ${formatter}. Leave it out, and shape the output with --property.`);
  }
}

function describeStart({ start, partition }: SubscriptionOptions, groupId: string | undefined): string {
  if (groupId !== undefined) return `in group ${groupId}`;
  const from = typeof start === 'number' ? `offset ${start}` : `the ${start === 'earliest' ? 'beginning' : 'end'}`;
  return `${partition === undefined ? '' : `partition ${partition} `}from ${from}`;
}

export const kafkaConsoleConsumer = defineCommand<Options>({
  name: 'kafka-console-consumer',
  summary: "Prints a topic's messages as they arrive.",
  declare(command) {
    const partition = new Option('--partition <number>', 'read only this partition').argParser(wholeNumber(0));
    const offset = new Option('--offset <offset>', 'where to start in it: a number, earliest or latest');
    command
      .option('--topic <name>', 'the topic to read')
      .option('--include <pattern>', 'a regular expression for the topics to read')
      .option('--from-beginning', 'start at the oldest message, unless the group has an offset')
      .option('--group <id>', 'share the partitions with this group, and commit to it')
      .addOption(partition.conflicts('include'))
      .addOption(offset.argParser(parseOffset).conflicts('fromBeginning'))
      .option('--max-messages <count>', 'exit after this many', wholeNumber(-1))
      .option('--timeout-ms <ms>', 'exit when no message has come for this long', wholeNumber(-1))
      .addOption(new Option('--isolation-level <level>', 'whether aborted messages show').choices(ISOLATION_LEVELS))
      .option(
        '--formatter-property <name=value>',
        'how a message is printed; may be repeated, and spelt --property: print.key, print.value, print.timestamp, ' +
          'print.partition, print.offset, print.headers, key.separator, line.separator, headers.separator, null.literal',
        pair,
      )
      .option('--formatter-config <file>', 'a file of such properties')
      .option('--key-deserializer <class>', 'such as LongDeserializer or KafkaAvroDeserializer')
      .option('--value-deserializer <class>', 'the same for values')
      .option('--skip-message-on-error', 'go on when a deserializer cannot read a message')
      .addOption(new Option('--formatter <class>').hideHelp());
    declareCluster(command, 'consumer');
    addAlias(command, '--property <name=value>', '--formatter-property');
    addAlias(command, '--whitelist <pattern>', '--include');
    ignore(command, ['--new-consumer']);
  },
  run(_operands, options, context) {
    const { terminal } = context;
    const { cwd } = terminal;
    const { topic, include, partition } = options;
    const properties = clientProperties(options, cwd);
    const configured = {
      group: properties.text('group.id'),
      start: properties.choice('auto.offset.reset', ['earliest', 'latest']),
      isolation: properties.choice('isolation.level', ISOLATION_LEVELS),
    };
    const groupId = options.group ?? configured.group;
    const commits = properties.flag('enable.auto.commit', true);
    const create = properties.flag('allow.auto.create.topics', true);
    checkOptions(options, groupId);

    const file = { path: options.formatterConfig, flag: '--formatter-config', cwd };
    const formatting = new Properties(file, options.formatterProperty);
    const deserializers = { key: options.keyDeserializer, value: options.valueDeserializer };
    const framed = new FramedMessages(() => openRegistry(registry!, context));
    const format = messageFormat(formatting, deserializers, (bytes) => framed.decode(bytes).text);
    const registry = format.framedParts.length > 0 ? readRegistry(formatting, cwd) : undefined;
    formatting.noteUnused(terminal);
    const isolation =
      (options.isolationLevel ?? configured.isolation) === 'read_committed' ? 'committed' : 'uncommitted';
    const reading: SubscriptionOptions = {
      topics: topic ?? topicPattern(include!, '--include'),
      partition,
      start: options.offset ?? (options.fromBeginning ? 'earliest' : (configured.start ?? 'latest')),
      isolation,
      note: (text) => terminal.err(`Note: ${text}\n`),
    };
    const limits = { maxMessages: limit(options.maxMessages), timeout: limit(options.timeoutMs) };
    const settings = {
      ...limits,
      format,
      framed,
      isolation,
      skipOnError: options.skipMessageOnError ?? false,
    } as const;

    return withSession({ ...options, clientId: 'console-consumer', properties }, context, async (session) => {
      const { client } = session;
      if (registry) requireRegistry(registry, session.embedded);
      if (topic !== undefined) {
        const { length } = (await describeTopic(client, topic, { create })).partitions;
        if (partition !== undefined && partition >= length) throw noSuchPartition(topic, length);
      }
      const subscription =
        groupId === undefined
          ? directSubscription(client, reading)
          : groupSubscription(client, reading, { groupId, commits });
      const consumer = new ConsoleConsumer(client, subscription, settings, terminal);
      try {
        await subscription.positions(terminal.interrupted);
        session.stayOpenOnInterrupt();
        terminal.err(`Reading ${topic ?? `the topics that match ${include}`} ${describeStart(reading, groupId)}.\n`);
        terminal.listening?.();
        await consumer.run();
      } catch (error) {
        if (!terminal.interrupted.aborted) throw error;
      } finally {
        await subscription.leave();
      }
      terminal.err(`Processed a total of ${consumer.processed} messages\n`);
      return 0;
    });
  },
  complete: completeNames,
});
