import { expect, it } from 'vitest';
import { open, serve } from '../../src/main/app/commands.ts';
import { catalog, describeCatalog } from '../../src/main/catalog/index.ts';
import { commands } from '../../src/main/cli/commands.ts';
import { declared } from '../../src/main/cli/program.ts';
import { pipelineSettings } from '../../src/main/engine/plan/pipeline-settings.ts';

// These two pages are written from the specs. `npx vitest run test/docs --update` brings them up to date.

const cell = (text) => text.replaceAll('|', '\\|').replaceAll('<', '&lt;').replaceAll('*', '\\*');
const literal = (text) => `\`${text.replaceAll('|', '\\|')}\``;

function table(headings, rows) {
  return [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function settingsTable(settings) {
  const rows = Object.entries(settings).map(([name, { kind, help, required, choices, default: value }]) => [
    literal(name),
    choices && choices.length <= 13 ? choices.map(literal).join(', ') : kind,
    required ? 'required' : value === undefined ? '' : literal(JSON.stringify(value)),
    cell(help),
  ]);
  return rows.length > 0 && table(['Setting', 'Kind', 'Default', 'Meaning'], rows);
}

function nodeSection({ type, summary, details, settings, example, inputs, defaultOnError }) {
  const count = inputs.min > 1 && `It takes ${inputs.min}${inputs.max > inputs.min ? ' or more' : ''} inputs.`;
  const policy = defaultOnError !== 'fail' && `Its \`onError\` is \`${defaultOnError}\` by default.`;
  const sample = Object.keys(example).length > 0 && `\`\`\`json\n${JSON.stringify({ type, ...example })}\n\`\`\``;
  return [`### ${type}`, [summary, count, policy].filter(Boolean).join(' '), details, settingsTable(settings), sample];
}

const page = (parts) => `${parts.flat(2).filter(Boolean).join('\n\n')}\n`;

it('lists every node type in docs/nodes.md', async () => {
  const roles = { source: 'Sources', transformation: 'Transformations', output: 'Outputs' };
  const inRole = (role) => describeCatalog().filter((node) => node.role === role);
  const links = (role) => inRole(role).map(({ type }) => `[${type}](#${type.toLowerCase()})`);
  const top = Object.fromEntries(Object.entries(pipelineSettings).map(([name, { info }]) => [name, info]));
  const text = page([
    '# Nodes',
    'Generated from the node specs. [Pipeline files](pipelines.md) says how nodes are wired, and how settings are written.',
    Object.entries(roles).map(([role, title]) => `**${title}:** ${links(role).join(', ')}`),
    '## The pipeline itself',
    settingsTable(top),
    ...Object.entries(roles).map(([role, title]) => [`## ${title}`, ...inRole(role).map(nodeSection)]),
  ]);
  expect(text.match(/^### /gm)).toHaveLength(catalog.size);
  await expect(text).toMatchFileSnapshot('../../docs/nodes.md');
});

it('lists every command in docs/commands.md', async () => {
  const specs = [open, serve, ...(await Promise.all(Object.values(commands).map((load) => load())))];
  const sections = specs.map((spec) => {
    const command = declared(spec);
    const help = command.createHelp();
    const options = help.visibleOptions(command).filter(({ long }) => long !== '--help');
    const rows = [
      ...help.visibleArguments(command).map((each) => [literal(each.name()), cell(help.argumentDescription(each))]),
      ...options.map((each) => [literal(each.flags), cell(help.optionDescription(each))]),
    ];
    const usage = `weir ${spec.name} ${command.usage()}`.replace(options.length > 0 ? '' : ' [options]', '');
    return [
      `## ${spec.name}`,
      `${literal(usage.trim())}: ${spec.summary}`,
      rows.length > 0 && table(['Argument', 'Meaning'], rows),
    ];
  });
  const text = page([
    '# Commands',
    'Generated from the commands. In a clone, run `npm run build` once, and then `npx weir COMMAND`. `weir` and `weir FILE` are short for `weir open`.',
    'Results go to standard output, and progress and messages to standard error. The exit status is 0 for success, 1 for a failed run or test, and 2 for a bad call or file.',
    sections,
  ]);
  await expect(text).toMatchFileSnapshot('../../docs/commands.md');
});
