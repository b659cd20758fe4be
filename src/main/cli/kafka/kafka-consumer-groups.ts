import { Option } from 'commander';
import type { KafkaClient } from '../../connectors/kafka/client/client.ts';
import { deleteGroup, deleteOffsets, listGroups } from '../../connectors/kafka/client/groups.ts';
import { lookUpGroup, progressOf } from '../../services/topics/groups.ts';
import { codeOf, InputError, messageOf } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { defineCommand, type Terminal } from '../command.ts';
import { deletionTable, listTable, membersTable, offsetsTable, stateTable } from './support/group-tables.ts';
import { ignore, oneOf, repeated, wholeNumber } from './support/options.ts';
import {
  chooseReset,
  parseDatetime,
  parseIsoDuration,
  partitionsNamed,
  type ResetOptions,
  resetOffsets,
} from './support/reset-offsets.ts';
import { type ClusterOptions, completeNames, declareCluster, withSession } from './support/session.ts';

const STATES = ['Stable', 'Empty', 'PreparingRebalance', 'CompletingRebalance', 'Dead'];

interface Options extends ClusterOptions, ResetOptions {
  list?: true;
  describe?: true;
  delete?: true;
  resetOffsets?: true;
  deleteOffsets?: true;
  group?: string[];
  allGroups?: true;
  members?: true;
  state?: true | string;
  verbose?: true;
}

/** Gives the exit status. */
type Action = (client: KafkaClient) => Promise<number>;

/** Groups of other kinds, such as Kafka Connect's, are left out. One that has only committed offsets has no kind. */
async function consumerGroups(client: KafkaClient): Promise<string[]> {
  const groups = await listGroups(client);
  return groups.filter(({ protocolType }) => ['consumer', ''].includes(protocolType)).map(({ groupId }) => groupId);
}

async function chosenGroups(client: KafkaClient, { group }: Options): Promise<string[]> {
  return group ? [...new Set(group)].sort() : consumerGroups(client);
}

function stateNamed(written: string): string {
  const state = STATES.find((each) => each.toLowerCase() === written.trim().toLowerCase());
  if (state) return state;
  throw new InputError(`--state ${written} is no state of a group. ${englishOf(suggest(written, STATES))}`);
}

function list({ state }: Options, terminal: Terminal): Action {
  const states = typeof state === 'string' ? state.split(',').map(stateNamed) : undefined;
  return async (client) => {
    const ids = await consumerGroups(client);
    if (state === undefined) await terminal.out(ids.map((id) => `${id}\n`).join(''));
    else {
      const groups = await Promise.all(ids.map((id) => lookUpGroup(client, id)));
      await terminal.out(listTable(groups.filter((group) => states?.includes(group.state) ?? true)));
    }
    return 0;
  };
}

function describe(options: Options, terminal: Terminal): Action {
  const { members, state, verbose = false } = options;
  if (typeof state === 'string') throw new InputError('With --describe, --state takes no value. Leave it out.');
  return async (client) => {
    let status = 0;
    for (const groupId of await chosenGroups(client, options)) {
      const group = await lookUpGroup(client, groupId);
      if (group.state === 'Dead') {
        const suggestion = suggest(groupId, await consumerGroups(client), '--list shows the groups.');
        terminal.err(`Error: Consumer group '${groupId}' does not exist. ${englishOf(suggestion)}\n`);
        status = 1;
        continue;
      }
      if (group.state === 'Empty') terminal.err(`\nConsumer group '${groupId}' has no active members.\n`);
      else if (group.state === 'Unknown') {
        terminal.err(`\nNote: group '${groupId}' uses Kafka 4's new protocol, of which only offsets can be shown.\n`);
      } else if (group.state !== 'Stable') terminal.err(`\nWarning: Consumer group '${groupId}' is rebalancing.\n`);
      if (members) await terminal.out(membersTable(group, verbose));
      else if (state) await terminal.out(stateTable(group));
      else await terminal.out(offsetsTable(group, await progressOf(client, group), verbose));
    }
    return status;
  };
}

function remove(options: Options, terminal: Terminal): Action {
  if (options.topic) throw new InputError('--delete removes whole groups. For one topic, use --delete-offsets.');
  return async (client) => {
    const deleted: string[] = [];
    const failures: string[] = [];
    for (const groupId of await chosenGroups(client, options)) {
      try {
        await deleteGroup(client, groupId);
        deleted.push(`'${groupId}'`);
      } catch (error) {
        if (!codeOf(error)) throw error;
        failures.push(`* ${messageOf(error)}\n`);
      }
    }
    const names = deleted.join(', ');
    if (failures.length === 0) {
      await terminal.out(`Deletion of requested consumer groups (${names}) was successful.\n`);
      return 0;
    }
    terminal.err(`Error: Deletion of some consumer groups failed:\n${failures.join('')}`);
    if (names) await terminal.out(`\nThese consumer groups were deleted successfully: ${names}\n`);
    return 1;
  };
}

function reset(options: Options, terminal: Terminal): Action {
  const target = chooseReset(options, terminal.cwd);
  return async (client) => {
    await resetOffsets(client, await chosenGroups(client, options), target, options, terminal);
    return 0;
  };
}

function removeOffsets({ group, topic }: Options, terminal: Terminal): Action {
  if (group?.length !== 1 || !topic) throw new InputError('--delete-offsets needs one --group, and a --topic.');
  return async (client) => {
    const outcomes = await deleteOffsets(client, group[0]!, await partitionsNamed(client, topic));
    const failed = outcomes.some(({ error }) => error);
    if (!failed) await terminal.out(`Request succeeded for deleting offsets from group ${group[0]}.\n`);
    await terminal.out(deletionTable(outcomes));
    return failed ? 1 : 0;
  };
}

function chooseAction(options: Options, terminal: Terminal): Action {
  const actions = {
    '--list': options.list && list,
    '--describe': options.describe && describe,
    '--delete': options.delete && remove,
    '--reset-offsets': options.resetOffsets && reset,
    '--delete-offsets': options.deleteOffsets && removeOffsets,
  };
  const action = actions[oneOf(actions, 'an action')]!;
  if (!options.list) oneOf({ '--group': options.group, '--all-groups': options.allGroups }, 'the groups');
  return action(options, terminal);
}

export const kafkaConsumerGroups = defineCommand<Options>({
  name: 'kafka-consumer-groups',
  summary: 'Shows consumer groups and their lag, and resets their offsets.',
  declare(command) {
    const dryRun = new Option('--dry-run', 'only show the new offsets (the default)');
    command
      .option('--list', 'list the groups')
      .option('--describe', "show a group's offsets and lag")
      .option('--delete', 'delete groups that have no members')
      .option('--reset-offsets', 'move the offsets of groups that have no members')
      .option('--delete-offsets', "forget a group's offsets for a topic")
      .option('--group <id>', 'the group; may be repeated', repeated)
      .option('--all-groups', 'every group')
      .addOption(new Option('--offsets', 'describe the offsets (the default)').conflicts(['members', 'state']))
      .addOption(new Option('--members', 'describe the members').conflicts('state'))
      .option('--state [states]', 'describe or list the state; with --list, only groups in these states')
      .option('--verbose', "with --members, add each member's partitions")
      .option('--topic <name>', 'a topic, or some of its partitions as in orders:0,1; may be repeated', repeated)
      .option('--all-topics', 'every topic that the group has offsets for')
      .option('--to-earliest', 'reset to the oldest message')
      .option('--to-latest', 'reset to the end')
      .option('--to-current', 'keep the offsets, as for --export')
      .option('--to-offset <offset>', 'reset to this offset', wholeNumber(0))
      .option('--shift-by <count>', 'move on, or back if negative', wholeNumber(Number.MIN_SAFE_INTEGER))
      .option('--to-datetime <time>', 'reset to a time such as 2025-01-31T14:30:00.000, in UTC', parseDatetime)
      .option('--by-duration <duration>', 'reset to this long ago, such as PT30M', parseIsoDuration)
      .option('--from-file <file>', 'reset to the offsets that --export printed')
      .option('--execute', 'commit the new offsets')
      .addOption(dryRun.conflicts(['execute', 'delete', 'deleteOffsets']))
      .option('--export', 'print the new offsets as CSV');
    declareCluster(command);
    ignore(command, ['--timeout <ms>', '--new-consumer']);
  },
  run(_operands, options, context) {
    const action = chooseAction(options, context.terminal);
    return withSession({ ...options, clientId: 'kafka-consumer-groups' }, context, ({ client }) => action(client));
  },
  complete: completeNames,
});
