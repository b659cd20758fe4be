import { ERROR } from '../wire/errors.ts';
import { array, int16, list, since, string, unused } from '../wire/schema.ts';
import { defineApi, throttleTime } from './api.ts';

const GROUP_TYPE = 'classic';

function passes(filter: string[], value: string): boolean {
  return filter.length === 0 || filter.some((wanted) => wanted.toLowerCase() === value.toLowerCase());
}

export const listGroups = defineApi({
  key: 16,
  versions: [0, 5],
  flexibleFrom: 3,
  request: { states: since(4, array(string), []), types: since(5, array(string), []) },
  response: {
    throttle: throttleTime(1),
    errorCode: unused(int16, ERROR.NONE),
    groups: list({
      groupId: string,
      protocolType: string,
      state: since(4, string, ''),
      type: unused(string, GROUP_TYPE, 5),
    }),
  },
  handle: ({ states, types }, { groups }) => ({
    groups: passes(types, GROUP_TYPE) ? groups.list().filter(({ state }) => passes(states, state)) : [],
  }),
});
