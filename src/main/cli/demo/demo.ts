import { DEFAULT_EXAMPLE, listExamples } from '../../services/pipelines/examples.ts';
import { InputError } from '../../shared/errors.ts';
import { englishOf } from '../../shared/messages/message.ts';
import { suggest } from '../../shared/text/suggest.ts';
import { defineCommand } from '../command.ts';

export const demo = defineCommand<{ list?: boolean }>({
  name: 'demo',
  summary: 'Runs a bundled example with its feeder, then exits.',
  declare(command) {
    command.argument('[name]', `the example (default: ${DEFAULT_EXAMPLE})`).option('--list', 'list the examples');
  },
  async run([name = DEFAULT_EXAMPLE], { list }, context) {
    const examples = listExamples(context.home);
    const names = examples.map((example) => example.name);
    if (list) {
      const width = Math.max(...names.map(({ length }) => length));
      await context.terminal.out(
        examples
          .map(
            (example) =>
              `${example.name.padEnd(width)}  ${example.title}${example.needs ? ` (needs ${example.needs})` : ''}\n`,
          )
          .join(''),
      );
      return 0;
    }
    const example = examples[names.indexOf(name)];
    if (!example) throw new InputError(`There is no example "${name}". ${englishOf(suggest(name, names))}`);
    if (example.needs) {
      throw new InputError(
        `${name} needs ${example.needs}. Copy ${example.path}, put in your own, and use "weir run".`,
      );
    }
    const { playExample } = await import('./play-example.ts');
    await playExample(example, context);
    return 0;
  },
  complete: async () => listExamples().map(({ name }) => name),
});
