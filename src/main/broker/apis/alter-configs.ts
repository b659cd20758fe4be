import { checkSettings, type Settings } from '../log/topic-config.ts';
import type { Topics } from '../log/topics.ts';
import { KafkaError, outcomeOf } from '../wire/errors.ts';
import { boolean, int8, int16, list, nullableString, type Shape, string } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';
import { TOPIC_RESOURCE } from './describe-configs.ts';

export const alterResponse = {
  throttle: throttleTime(),
  resources: list({ errorCode: int16, errorMessage: nullableString, type: int8, name: string }),
};

/** Gives each topic the settings that `change` makes of its present ones. */
export function alterResources<Change>(
  request: { resources: { type: number; name: string; changes: Change[] }[]; validateOnly: boolean },
  topics: Topics,
  change: (changes: Change[], present: Settings) => Settings,
): Shape<typeof alterResponse> {
  return {
    resources: request.resources.map(({ type, name, changes }) => ({
      type,
      name,
      ...outcomeOf(() => {
        if (type !== TOPIC_RESOURCE) throw new KafkaError('INVALID_REQUEST', "Only topics' settings can be changed.");
        const settings = change(changes, topics.get(name).settings);
        if (!request.validateOnly) topics.configure(name, settings);
      }),
    })),
  };
}

/** Replaces all of a topic's settings. */
export const alterConfigs = defineApi({
  key: 33,
  versions: [0, 1],
  request: {
    resources: list({ type: int8, name: string, changes: list({ name: string, value: nullableString }) }),
    validateOnly: boolean,
  },
  response: alterResponse,
  handle: (request, { topics }) => alterResources(request, topics, checkSettings),
});
