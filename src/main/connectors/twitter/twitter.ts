import { defineReceiver } from '../../contracts/receiver-spec.ts';
import { twitterSettings } from './settings.ts';

export const twitter = defineReceiver({
  type: 'twitter',
  summary: 'Receives posts from the sampled or filtered stream of X, formerly Twitter.',
  details:
    "Bahir's `TwitterUtils`, on API v2. Records are `{ id, time, user, text }` with the post's other fields. " +
    "It keeps its own rules in step with `keywords`, and leaves the app's other rules and their posts alone.",
  settings: twitterSettings,
  defaultOnError: 'skip',
  reliability: 'unreliable',
  ownStatus: true,
  lineReader: async () => (lines) => lines.map((text, index) => ({ id: String(index), time: 0, user: 'user', text })),

  async testConnection(values, context) {
    const [{ TwitterApi }, { tagOf, testRules }] = await Promise.all([import('./api.ts'), import('./rules.ts')]);
    return testRules(new TwitterApi(values, context.signal), values.keywords, tagOf(context));
  },

  async create(values, context) {
    const [{ TwitterReceiver }, { tagOf }] = await Promise.all([import('./twitter-receiver.ts'), import('./rules.ts')]);
    return new TwitterReceiver(values, tagOf(context));
  },
});
