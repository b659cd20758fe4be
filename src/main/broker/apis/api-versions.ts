import { ERROR } from '../wire/errors.ts';
import { int16, list } from '../wire/schema.ts';
import { type Api, defineApi, throttleTime } from './api.ts';

/** A request of any version is answered, so that a newer client learns which one to use. Its body is not read. */
export function apiVersionsOf(others: Api[]): Api {
  const api: Api = defineApi({
    key: 18,
    versions: [0, 3],
    flexibleFrom: 3,
    request: {},
    response: { errorCode: int16, apis: list({ key: int16, min: int16, max: int16 }), throttle: throttleTime(1) },
    handle: (_request, _cluster, { version }) => ({
      errorCode: version > api.versions[1] ? ERROR.UNSUPPORTED_VERSION : ERROR.NONE,
      apis: [...others, api].map(({ key, versions: [min, max] }) => ({ key, min, max })),
    }),
  });
  return api;
}
