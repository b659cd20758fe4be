import { InputError, messageOf } from '../../../shared/errors.ts';

/** As in Kafka's tools, the pattern must match a whole name, commas separate alternatives, and quotes are dropped. */
export function topicPattern(written: string, flag: string): RegExp {
  const source = written.replace(/^[\s"']+|[\s"']+$| /g, '').replace(/,(?!\d*\})/g, '|');
  try {
    return new RegExp(`^(?:${new RegExp(source).source})$`);
  } catch (error) {
    const cause = messageOf(error).replace(/^.*: /, '');
    throw new InputError(`${flag} ${written} is not a regular expression: ${cause}. Write ".*" for any characters.`);
  }
}
